"""Run the notebooks, several at a time, into a cache that a change to the package empties."""

import hashlib
import os
import shutil
from concurrent.futures import ThreadPoolExecutor, as_completed
from copy import deepcopy
from functools import lru_cache, partial
from importlib.metadata import version
from pathlib import Path

import zmq
from jupyter_cache import get_cache
from jupyter_cache.base import CacheBundleIn
from jupyter_cache.executors.utils import single_nb_execution
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.errors import SphinxError
from sphinx.util import logging
from traitlets.config import Config as KernelConfig

logger = logging.getLogger(__name__)

# Besides its own code, a page's outputs depend on these files and libraries.
INPUTS = (
    *(f"tinybandit/**/*.{kind}" for kind in ("py", "js", "css", "html")),
    *("benchmarks/*.py", "benchmarks/*.json", "book/*.json", "book/*.csv"),
)
LIBRARIES = ("numpy", "scipy", "pandas", "matplotlib", "cvxpy", "clarabel")

KERNEL_ENVIRONMENT = {
    "TINYBANDIT_SITE": "1",  # labs.show writes HTML, not ipywidgets
    "TQDM_DISABLE": "1",
    "OMP_NUM_THREADS": "1",  # the cores go to notebooks, not to threads for 2 x 2 matrices
    "OPENBLAS_NUM_THREADS": "1",
}
ENCRYPTION = "auto" if zmq.has("curve") else "disabled"  # an unencrypted kernel logs a warning


class PageFailed(SphinxError):
    category = "A page's code failed"


def fingerprint(root: Path) -> str:
    """A hash of everything outside a notebook that can change its outputs."""
    digest = hashlib.sha256(Path(__file__).read_bytes() + str([*map(version, LIBRARIES)]).encode())
    for path in sorted(path for pattern in INPUTS for path in root.glob(pattern)):
        digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


def read_notebook(path: Path) -> NotebookNode | None:
    """The page as a notebook without outputs, or None if it is plain Markdown."""
    return deepcopy(parse_notebook(path.read_text(encoding="utf-8")))


@lru_cache  # a build asks for each page five times
def parse_notebook(text: str) -> NotebookNode | None:
    return read_myst_markdown_notebook(text) if is_myst_markdown_notebook(text) else None


def choose_cache(app: Sphinx, config: Config) -> None:
    """Name the cache after the fingerprint. Sphinx rereads every page when the name changes."""
    current = app.outdir.parent / ".jupyter_cache" / fingerprint(app.srcdir)
    for old in current.parent.glob("*"):
        if old != current:
            shutil.rmtree(old, ignore_errors=True)
    config.nb_execution_cache_path = str(current)


def fill_cache(app: Sphinx, env: BuildEnvironment, docnames: list[str]) -> None:
    """Run what the cache lacks. MyST-NB would do the same, but one notebook at a time."""
    from matplotlib import font_manager  # noqa: F401  (or a kernel would report building its cache)

    cache = get_cache(app.config.nb_execution_cache_path)
    waiting = {}
    for path in (Path(env.doc2path(docname)) for docname in docnames):
        if notebook := read_notebook(path):
            try:
                cache.match_cache_notebook(notebook)
            except KeyError:
                waiting[path] = notebook

    os.environ.update(KERNEL_ENVIRONMENT)
    run = partial(
        single_nb_execution,
        timeout=app.config.nb_execution_timeout,
        allow_errors=False,
        store_widget_state=False,  # or a silent progress bar would pull in scripts from other hosts
        config=KernelConfig(KernelManager={"transport_encryption": ENCRYPTION}),
    )
    failures = []
    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        # The later chapters are the slow ones, so they start first.
        order = sorted(waiting, key=lambda path: (path.name[0].isdigit(), path.name), reverse=True)
        jobs = {pool.submit(run, waiting[path], str(path.parent)): path for path in order}
        try:
            for job in as_completed(jobs):
                path, result = jobs[job], job.result()
                if result.err:
                    failures.append(f"{path}\n{result.err}")
                    continue
                logger.info("ran %s in %.0f s", path.name, result.time)
                bundle = CacheBundleIn(result.nb, str(path))
                cache.cache_notebook_bundle(bundle, check_validity=False, overwrite=True)
        finally:
            pool.shutdown(cancel_futures=True)  # after Ctrl-C, start no more
    if failures:
        raise PageFailed("\n\n".join(failures))


def setup(app: Sphinx) -> None:
    app.connect("config-inited", choose_cache)
    app.connect("env-before-read-docs", fill_cache)
