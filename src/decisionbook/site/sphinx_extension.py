"""The site's generated parts: cards, lists, downloads, the search index, and scripts' files."""

import re
import shutil
from base64 import b64decode
from functools import partial
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, SoupStrainer, Tag
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from decisionbook.report.records import VERDICTS, list_claims, read_chapters
from decisionbook.runtime.installation import installed
from decisionbook.site import (
    api_reference,
    cards,
    lab_pages,
    launch,
    listings,
    live_figures,
    notebook_page,
    page_markdown,
    publishing,
    search_index,
)

_MATHJAX = "tex-svg-full.js"  # one file that needs no fonts or extensions from elsewhere
_LISTINGS = ("cards", "gallery", "scoreboard", "claims", "departures")
_SECONDARY = 0.7  # the weight in a search of any page but a chapter's first
_WEIGHTS = {"docs/glossary": 1.5}  # a word's meaning comes before its uses


class Listing(SphinxDirective):
    """The function in `cards` or `listings` that has the directive's name."""

    def run(self) -> list[nodes.Node]:
        root = "../" * self.env.docname.count("/")
        records = [
            listings.with_links(chapter, root)
            for chapter in read_chapters(Path(self.env.srcdir)).values()
        ]
        chapters = [chapter for chapter in records if chapter["claims"]]
        text = self._text(chapters, root) if chapters else "This build has no claims."
        warnings = sorted({warning for chapter in records for warning in chapter["warnings"]})
        if warnings and self.name != "claims":
            text = f"```{{warning}}\n{' '.join(warnings)}\n```\n\n{text}"
        return self.parse_text_to_nodes(text, allow_section_headings=True)

    def _text(self, chapters: list[dict[str, Any]], root: str) -> str:
        if hasattr(cards, self.name):
            return getattr(cards, self.name)(chapters, root)
        return getattr(listings, self.name)(chapters)


class Getting(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        return self.parse_text_to_nodes(launch.how_to_get())


class PublicNames(SphinxDirective):
    """The API entries of the module in the first argument: all of them, or those named after it."""

    required_arguments, optional_arguments = 1, 100

    def run(self) -> list[nodes.Node]:
        listed = self.env.temp_data.setdefault("public_classes", set())
        entries = api_reference.entries(self.arguments[0], self.arguments[1:], listed)
        return self.parse_text_to_nodes(f"```{{eval-rst}}\n{entries}\n```")


def _is_notebook(app: Sphinx, page: str) -> bool:
    return str(app.env.doc2path(page)).endswith(".ipynb")


def _prepare_page(app: Sphinx, page: str, source: list[str]) -> None:
    """Only the page changes: the notebook that readers download stays as it was run."""
    rewrite = notebook_page.for_site if _is_notebook(app, page) else notebook_page.with_site_links
    source[0] = rewrite(source[0], Path(app.srcdir))


def _finish_site(app: Sphinx, error: Exception | None, *, files_before: dict[str, int]) -> None:
    if error is not None or app.builder.format != "html":
        return
    _add_assets(app)
    _write_downloads(app)
    _write_search_index(app)
    publishing.mark_as_built(Path(app.outdir), files_before)


def _add_assets(app: Sphinx) -> None:
    site, library = Path(app.outdir), installed("sphinx-mathjax-offline")
    files = (library and library.files) or []
    mathjax = next(file for file in files if file.name == _MATHJAX)
    shutil.copyfile(mathjax.locate(), site / "_static" / _MATHJAX)
    for chapter in read_chapters(Path(app.srcdir)).values():
        for label in cards.shown_labels(chapter):
            png = b64decode(chapter["pictures"][label]["png"])
            (site / cards.picture_path(chapter, label)).write_bytes(png)
    pages = [Path(app.env.doc2path(page)).read_bytes() for page in app.env.found_docs]
    for file in live_figures.SCRIPTS:
        if any(file.encode() in page for page in pages):
            (site / "_static" / file).write_text(live_figures.script(file))


def _write_downloads(app: Sphinx) -> None:
    """The theme offers each page's source, which for a generated page says next to nothing."""
    publishing.write_claims(list_claims(Path(app.srcdir)), Path(app.outdir))
    for page in app.env.found_docs:
        download = Path(app.outdir, "_sources", f"{page}.md")
        if download.is_file() and lab_pages.is_generated(download.read_text("utf-8")):
            text = page_markdown.as_markdown(_article(app, page), Path(app.outdir, page).parent)
            download.write_text(text, encoding="utf-8")


def _write_search_index(app: Sphinx) -> None:
    passages = []
    for page in sorted(app.env.found_docs):
        weight = 1.0 if _is_notebook(app, page) and not page.endswith(VERDICTS) else _SECONDARY
        weight = _WEIGHTS.get(page, weight)
        passages += search_index.passages(_article(app, page), f"{page}.html", weight)
    Path(app.outdir, search_index.FILE).write_text(search_index.script(passages))


def _article(app: Sphinx, page: str) -> Tag:
    """A built page's own content. It is read from the site, as a rebuild writes only some pages."""
    file = Path(app.outdir, f"{page}.html")
    html = file.read_text("utf-8") if file.is_file() else ""  # other builders name files otherwise
    parsed = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("article"))
    for link in parsed.select(".headerlink, .viewcode-link"):
        link.extract()
    return parsed


def _address_folds(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    if "body" in context:
        context["body"] = search_index.with_addressed_folds(context["body"])


def _drop_thebe(
    _app: Sphinx, _page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Jupyter Book adds scripts for live code, twice, which is an error in the browser."""
    scripts = context["script_files"]
    scripts[:] = [s for s in scripts if "thebe" not in f"{s.filename}{s.attributes}".lower()]


def _drop_links_back_from_source(
    _app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: Any
) -> None:
    """Sphinx takes a file's classes to be public where its functions are, so these would miss."""
    if page.startswith("_modules/"):
        context["body"] = re.sub(r'<a class="viewcode-back".*?</a>\n?', "", context["body"])


def _configure(_app: Sphinx, config: Any) -> None:
    config.mathjax_path = _MATHJAX
    config.html_context["default_mode"] = "auto"
    config.napoleon_custom_sections = ["Returns"]  # as plain text, with no type before a colon
    config.nb_merge_streams = True
    config.html_theme_options |= launch.theme_options()


def _keep_the_papers_figure_numbers(app: Sphinx) -> None:
    """Late, because Jupyter Book's LaTeX extension turns Sphinx's own numbering back on."""
    app.config.numfig = False


def setup(app: Sphinx) -> dict[str, bool]:
    for name in _LISTINGS:
        app.add_directive(name, Listing)
    app.add_directive("getting", Getting)
    app.add_directive("public-names", PublicNames)
    app.setup_extension("sphinx.ext.napoleon")  # and with it autodoc, whatever a copy's settings
    app.connect("autodoc-process-docstring", api_reference.list_fields)
    app.connect("config-inited", _configure)
    app.connect("builder-inited", _keep_the_papers_figure_numbers, priority=900)
    app.connect("source-read", _prepare_page)
    app.connect("html-page-context", _drop_thebe, priority=900)
    app.connect("html-page-context", _drop_links_back_from_source)
    app.connect("html-page-context", _address_folds)
    files_before = publishing.files_in(Path(app.outdir))
    finish = partial(_finish_site, files_before=files_before)
    app.connect("build-finished", finish, priority=900)  # after the theme has written its files
    return {"parallel_read_safe": True}
