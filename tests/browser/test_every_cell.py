"""Every cell of every page, run in the browser and compared with what the build stored.

Python is slow to start, so one serves all pages. test_cells.py tries the buttons.
"""

import json
import re

import pytest
from bs4 import BeautifulSoup
from jupyter_cache import get_cache
from tinybook.execute import read_notebook

from tests.book.contents import NOTEBOOKS, ROOT, SITE
from tests.browser.checks import go_blank

NUMBER = re.compile(r"([-−+]?\d[\d,]*(?:\.\d*)?(?:e[-+]?\d+)?)")
LAST_COLUMN = re.compile(r"[\d.]+ \|$", re.MULTILINE)
RUN = """async (cells) => {
    window.python ??= new (await import("./python.js")).Python();
    let outputs;
    const onStatus = ({ text }) => text === "Working…" && (outputs = []);
    const onOutput = (output) => outputs.push(output.text ?? null);
    return python.call("inpage.session", "run", [cells], { onStatus, onOutput }).then(
        ({ error }) => ({ outputs, error }),
        (error) => ({ outputs, error: error.message }),
    );
}"""


@pytest.fixture(scope="module")
def page(browser, site):
    with browser.new_page() as page:
        go_blank(page, site)
        yield page


def built(name):
    """The page as a notebook with the outputs of the build."""
    [folder] = (SITE.parent / ".jupyter_cache").iterdir()
    notebook = read_notebook(ROOT / "book" / f"{name}.md")
    return get_cache(folder).merge_match_into_notebook(notebook)[1]


def stored(cell):
    """The text of a built cell, and how many figures it has."""
    texts, figures = [], 0
    for output in cell.outputs:
        data = output.get("data", {})
        if "image/png" in data:
            figures += 1
        elif "application/vnd.jupyter.widget-view+json" not in data:  # a silent progress bar
            text = output.get("text") or data.get("text/markdown") or data["text/plain"]
            texts.append(re.sub(r"^````(python)?|````$", "", text))
    return "\n".join(texts), figures


def agree(ours, theirs):
    """The same words and integers, and decimals that differ only by rounding."""
    ours, theirs = (NUMBER.split(text) for text in (ours, theirs))
    if ["".join(w.split()) for w in ours[::2]] != ["".join(w.split()) for w in theirs[::2]]:
        return False
    for pair in zip(ours[1::2], theirs[1::2], strict=True):
        a, b = (float(number.replace(",", "").replace("−", "-")) for number in pair)
        places = max(len(re.search(r"\.(\d*)|$", number)[1] or "") for number in pair)
        rounding = max(1.01 * 10**-places, 1e-6 * max(1, abs(a))) if places else 1e-9
        if abs(a - b) > rounding:
            return False
    return True


def faults_of(page, cells, notebook):
    """Run each visible one of ``cells``, and describe those that differ from ``notebook``."""
    for i, cell in enumerate(cells):
        if cell["hidden"]:
            continue
        ran = page.evaluate(RUN, cells[: i + 1])
        if re.search("does not carry (cvxpy|clarabel|statsmodels)", ran["error"] or ""):
            continue
        ours, figures = stored(notebook.cells[cell["index"]])
        theirs = "".join(filter(None, ran["outputs"]))
        if "| ms a round |\n" in ours:  # the one column in the book that depends on the machine
            ours, theirs = LAST_COLUMN.sub("", ours), LAST_COLUMN.sub("", theirs)
        if ran["error"] or not agree(ours, theirs) or ran["outputs"].count(None) != figures:
            where = f"{cell['name']}\n{cell['code'][:200]}"
            yield f"{where}\n--- built\n{ours}\n--- browser\n{theirs}{ran['error'] or ''}"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_cells_give_the_built_output(page, name):
    html = BeautifulSoup((SITE / "book" / f"{name}.html").read_bytes(), "html.parser")
    cells = json.loads(data.text) if (data := html.select_one("#page-cells")) else []
    runnable = [html.select_one(f".cell-at-{c['index']}") for c in cells if not c["hidden"]]
    assert runnable == html.select(".cell:has(.cell_input):not(:has(.lab, .playground))")
    faults = list(faults_of(page, cells, built(name)))
    assert not faults, "\n\n".join(faults)


@pytest.mark.parametrize(
    ("ours", "theirs", "same"),
    [
        ("x [0.25  1.5 ]", "x [0.26 1.5]", True),
        ("gap 1e-16", "gap 3e-17", True),
        ("x 0.25", "x 0.27", False),
        ("3 runs", "4 runs", False),
        ("1 safe", "1 unsafe", False),
        ("1", "", False),
    ],
)
def test_the_comparison_forgives_rounding_alone(ours, theirs, same):
    assert agree(ours, theirs) == same
