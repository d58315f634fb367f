"""Downloaded notebooks run top to bottom, away from the checkout, on the installed package."""

import os
import subprocess
import sys
import zipfile

import nbclient
import nbformat
import pytest

from lessons.install import WHEEL
from tests.book.contents import DOWNLOADS, require_site

WIDGET = "application/vnd.jupyter.widget-view+json"
# The same cells run in the build and again in the browser. A third run would take minutes.
LONG = ("08-experiments", "09-exact-and-rivals")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """A folder holding what the site's wheel installs."""
    target = tmp_path_factory.mktemp("installed")
    with zipfile.ZipFile(require_site() / WHEEL) as wheel:
        wheel.extractall(target)
    return target


def test_no_notebook_uses_a_name_from_a_check_that_was_left_out():
    paths = [require_site() / "book" / f"{name}.ipynb" for name in DOWNLOADS]
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821", *paths]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("name", [name for name in DOWNLOADS if name not in LONG])
def test_notebook_runs(name, installed, tmp_path):
    notebook = nbformat.read(require_site() / "book" / f"{name}.ipynb", as_version=4)
    where = "import tinybandit; print(tinybandit.__file__)"
    notebook.cells.append(nbformat.v4.new_code_cell(where))
    client = nbclient.NotebookClient(notebook, timeout=600)
    client.execute(cwd=tmp_path, env=os.environ | {"PYTHONPATH": str(installed)})

    assert not notebook.cells[0].outputs, "the first cell had nothing to install"
    assert notebook.cells[-1].outputs[0].text.startswith(str(installed))
    for cell in notebook.cells:
        kinds = {kind for output in cell.get("outputs", []) for kind in output.get("data", {})}
        if cell.cell_type == "code" and "labs.show(" in cell.source:
            assert WIDGET in kinds
        if "alt" in cell.metadata:
            assert "image/png" in kinds
