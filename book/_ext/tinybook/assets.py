"""Copy into the site what its scripts need, so that it asks nothing of any other host."""

import hashlib
import json
import shutil
import zipfile
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.util import logging

from tinybook import bytecode, cells, runtime

logger = logging.getLogger(__name__)


def pack_package(root: Path, static: Path) -> None:
    """The Python of our own that the worker unpacks: the package, and what runs it in a page."""
    with zipfile.ZipFile(static / "tinybandit.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for package in (root / "tinybandit", Path(__file__).parents[1] / "inpage"):
            for path in sorted(package.rglob("*.py")):
                archive.writestr(path.relative_to(package.parent).as_posix(), path.read_bytes())


def copy_bytecode(root: Path, folder: Path, home: Path) -> dict[str, str]:
    """Replace archives in ``home`` by ones that start sooner, and return their SHA-256."""
    try:
        archives = bytecode.precompiled(folder, runtime.cache_of(root).parent)
    except OSError as reason:
        logger.info(f"NOTE: the site has no bytecode ({reason}). Its Python starts more slowly")
        return {}
    for path in archives:
        shutil.copyfile(path, home / path.name)
    return {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in archives}


def copy_runtime(root: Path, static: Path) -> None:
    """Copy as much of Pyodide as can be had, and tell the worker where each file is."""
    home = static / f"pyodide-{runtime.PINS['version']}"
    shutil.rmtree(home, ignore_errors=True)
    home.mkdir(parents=True)
    hashes = runtime.PINS["sha256"] | runtime.PINS["extras"]
    # Notes, not warnings, which would fail the build: the site still works for a reader online.
    try:
        folder = runtime.locate(root)
        for name in runtime.PINS["sha256"]:
            shutil.copyfile(folder / name, home / name)
        hashes |= copy_bytecode(root, folder, home)
        for path in runtime.extras(root, folder):
            shutil.copyfile(path, home / path.name)
    except runtime.Unavailable as reason:
        lack = "cvxpy" if any(home.iterdir()) else "Pyodide"
        logger.info(f"NOTE: the site has no {lack} ({reason}). Readers use {runtime.OFFICIAL}")
    except ValueError as error:
        raise ConfigError(str(error)) from error

    files = {}
    for name, sha256 in hashes.items():
        files[name] = {"sha256": sha256, "address": runtime.OFFICIAL + name}
        if (home / name).exists():
            files[name] |= {"address": f"{home.name}/{name}", "bytes": (home / name).stat().st_size}
    needs = {
        library: [name for name in files if name.partition("-")[0] in projects.split()]
        for library, projects in runtime.PINS["needs"].items()
    }
    settings = {key: runtime.PINS[key] for key in ("version", "info")}
    text = json.dumps(settings | {"files": files, "needs": needs})
    (static / "python-runtime.json").write_text(text, encoding="utf-8")


def copy_assets(app: Sphinx) -> None:
    static = app.outdir / "_static"
    static.mkdir(parents=True, exist_ok=True)
    pack_package(app.srcdir, static)
    copy_runtime(app.srcdir, static)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", copy_assets)  # early, so that a bad setting stops the build early
    cells.setup(app)
