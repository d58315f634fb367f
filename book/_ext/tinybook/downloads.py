"""Offer each page that has code as an .ipynb in plain Markdown, and the students' assignments."""

import html
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import nbformat
from docutils import nodes
from jupyter_cache import get_cache
from pybtex.database import parse_file
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError, ExtensionError

from lessons.install import WHEEL, address, install_cell
from tinybook.execute import read_notebook
from tinybook.package import SOURCE

BOX = re.compile(r"^(:{3,})\{([\w-]+)\} *(.*)\n(?::[\w-]+:.*\n)*((?s:.*?))^\1 *$", re.MULTILINE)
LINK = re.compile(r"\[([^\[\]]+)\]\(([\w-]+)\.md(?:#([^)]*))?\)")
GITHUB = "https://github.com/"
COLAB = "https://colab.research.google.com/github/"


def read_addresses(app: Sphinx, config: Config) -> None:
    """Where the site and the repository are published, if the build's environment says."""
    try:
        config.site_url = address("TINYBANDIT_SITE_URL")
        config.source_url = address("TINYBANDIT_REPOSITORY_URL").removesuffix(".git")
    except ValueError as error:
        raise ConfigError(str(error)) from error
    # Colab opens a notebook from GitHub but not from a site, so a branch must hold copies.
    if branch := os.environ.get("TINYBANDIT_COLAB_BRANCH"):
        if not config.source_url.startswith(GITHUB):
            raise ConfigError(
                f"TINYBANDIT_COLAB_BRANCH needs TINYBANDIT_REPOSITORY_URL={GITHUB}..."
            )
        config.colab_url = f"{config.source_url.replace(GITHUB, COLAB)}/blob/{branch}"


def offered(app: Sphinx, docname: str) -> nbformat.NotebookNode | None:
    """The page's notebook, unless it has none or its front matter says ``download: false``."""
    notebook = read_notebook(Path(app.env.doc2path(docname)))
    return notebook if notebook and notebook.metadata.get("download", True) else None


def plain_markdown(text: str, notebooks: set[str], urls: dict[str, str], site: str) -> str:
    """Rewrite MyST for any notebook viewer: boxes as quotations, and no link to a .md file."""

    def quotation(box: re.Match[str]) -> str:
        title = box[3] if box[2] == "admonition" else f"{box[2].title()} {box[3]}"
        lines = [f"**{title.strip()}**", "", *BOX.sub(quotation, box[4]).strip().splitlines()]
        return "\n".join(f"> {line}".rstrip() for line in lines)

    def link(match: re.Match[str]) -> str:
        words, page, anchor = match.groups()
        if page == "bibliography" and anchor in urls:
            return f"[{words}]({urls[anchor]})"
        if site:
            return f"[{words}]({site}/book/{page}.html{f'#{anchor}' if anchor else ''})"
        return f"[{words}]({page}.ipynb)" if page in notebooks else words

    return LINK.sub(link, BOX.sub(quotation, text))


def add_links(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Put a line of links under the page's title: its notebook, the package, its source."""

    def link(url: str, words: str, attribute: str = "") -> str:
        return f'<a href="{html.escape(url)}"{attribute}>{words}</a>'

    links, has_notebook = [], offered(app, docname)
    if has_notebook:
        notebook = f"{Path(docname).name}.ipynb"
        links.append(link(notebook, "Download this page as a notebook", " download"))
        if app.config.colab_url:
            links.append(link(f"{app.config.colab_url}/{docname}.ipynb", "Open in Colab"))
    if has_notebook or docname in ("book/assignments", "book/instructors", "book/api"):
        wheel = link(f"../{WHEEL}", "wheel", " download")
        links.append(f"The package: {wheel}, {link(f'../{SOURCE}', 'source', ' download')}")
    if source := app.config.source_url:
        # Only GitHub's layout is known; any other host gets a link to the repository.
        path = f"/blob/HEAD/{docname}.md" if source.startswith(GITHUB) else ""
        links.append(link(source + path, "Page source" if path else "Repository"))
    if links and (section := doctree.next_node(nodes.section)):
        line = "".join(f"<span>{item}</span> " for item in links)
        section.insert(1, nodes.raw("", f'<p class="notebook-link">{line}</p>', format="html"))


def write_notebooks(app: Sphinx, error: Exception | None) -> None:
    """Write each notebook, with its outputs, beside its page."""
    if error:
        return
    cache = get_cache(app.config.nb_execution_cache_path)
    entries = parse_file(app.srcdir / app.config.bibtex_bibfiles[0], "bibtex").entries
    urls = {key: entry.fields["url"] for key, entry in entries.items() if "url" in entry.fields}
    pages = {name: page for name in app.env.found_docs if (page := offered(app, name))}
    names = {Path(docname).name for docname in pages}
    for docname, page in pages.items():
        _, notebook = cache.merge_match_into_notebook(page, ("language_info",), cell_meta=())
        notebook.metadata.pop("jupytext", None)
        # The checks of the prose pin this release's numbers. In a reader's copy they would stop
        # "Run All" after any change of a setting, or any correction to the package.
        notebook.cells = [
            cell for cell in notebook.cells if "remove-cell" not in cell.metadata.get("tags", [])
        ]
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = plain_markdown(cell.source, names, urls, app.config.site_url)
                continue
            for output in cell.outputs:  # the site's controls would be dead in a notebook
                shown = output.get("data", {}).get("text/html", "")
                if image := re.search(r'lab-figure" src="data:image/png;base64,([^"]+)', shown):
                    output.data = {"image/png": image[1], "text/plain": "Run this cell."}
        notebook.cells.insert(0, install_cell())
        nbformat.write(notebook, app.outdir / f"{docname}.ipynb")


def write_assignments(app: Sphinx, error: Exception | None) -> None:
    """Copy the student notebooks, and nothing else of the lessons, into the site."""
    if error:
        return
    target = app.outdir / "book" / "assignments"
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "lessons", "release", folder]
        done = subprocess.run(command, cwd=app.srcdir, capture_output=True, text=True)
        if done.returncode:
            raise ExtensionError(f"the assignments could not be generated:\n{done.stderr}")
        shutil.rmtree(target, ignore_errors=True)
        target.mkdir(parents=True)
        for notebook in Path(folder).rglob("*.ipynb"):
            shutil.copy(notebook, target)


def setup(app: Sphinx) -> None:
    for name in ("site_url", "source_url", "colab_url"):
        app.add_config_value(name, "", "html")
    app.connect("config-inited", read_addresses)
    app.connect("doctree-resolved", add_links)
    app.connect("build-finished", write_notebooks)
    app.connect("build-finished", write_assignments)
