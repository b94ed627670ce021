"""The built site in headless Chromium, from files and from a server under a sub-path."""

import os
import shutil
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import unquote, urlparse

import pytest
from bs4 import BeautifulSoup

from decisionbook.report.records import list_claims, read_toc

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PAGES = [
    "index",
    *(entry["file"] for part in read_toc(ROOT)["parts"] for entry in part["chapters"]),
]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def site():
    if "DECISIONBOOK_SITE" not in os.environ:
        pytest.skip(
            "needs a built site: run `make test`, or set DECISIONBOOK_SITE to its html folder"
        )
    return Path(os.environ["DECISIONBOOK_SITE"]).resolve()


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("google-chrome")
    if not program:
        pytest.skip("needs Chromium on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module", params=["file", "sub-path"])
def base(request, site):
    if request.param == "file":
        yield f"{site.as_uri()}/"
        return
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        server.shutdown()


@pytest.fixture
def visit(browser, base):
    """Open a page. Afterwards, fail if it logged an error or reached outside the site."""
    problems, pages = [], []

    def guard(route):
        if route.request.url.startswith(base):
            return route.continue_()
        problems.append(f"outside request: {route.request.url}")
        return route.abort()

    def open_page(path, **context):
        pages.append(page := browser.new_page(**context))
        page.route("**/*", guard)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "console", lambda m: m.type == "error" and problems.append(f"{m.text} {m.location}")
        )
        page.goto(base + path)
        return page

    yield open_page
    for page in pages:
        page.close()
    assert not problems


@pytest.mark.parametrize("name", PAGES)
def test_a_page_draws_whole_on_a_dark_phone(visit, name):
    page = visit(f"{name}.html", viewport={"width": 375, "height": 700}, color_scheme="dark")
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every(m => m.querySelector('svg'))"
    )
    assert page.locator("[data-mjx-error]").count() == 0
    assert page.evaluate("[...document.images].every(image => image.naturalWidth && image.alt)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"


def test_every_link_leads_somewhere(site):
    pages = {site / f"{name}.html": None for name in [*PAGES, "genindex", "search"]}
    pages = {path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser") for path in pages}
    for path, page in pages.items():
        for link in (urlparse(a["href"]) for a in page.select("a[href]")):
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file(), (path.name, link.path)
                assert not link.fragment or pages[target].find(id=link.fragment), (path.name, link)


def test_the_first_screen_links_every_claim_to_its_evidence(visit):
    page = visit("index.html", viewport={"width": 1366, "height": 768})
    assert page.locator("table.chips a").all_inner_texts() == [
        claim["id"] for claim in list_claims(ROOT)
    ]
    board = page.locator("table.chips").bounding_box()
    assert board["y"] + board["height"] <= 768
    page.locator("table.chips a", has_text="WW6").click()
    page.locator("figure:target img").wait_for()
    assert page.url.endswith("#ww-fig6")


def test_search_finds_a_chapter(visit):
    page = visit("search.html?q=Procrustes")
    assert "Sharma" in page.locator("ul.search a").first.inner_text()


def test_the_sliders_move_the_fixed_points(visit):
    page = visit("book/explorer.html")

    def points(**sliders):
        for name, value in sliders.items():
            page.locator(f"input[name={name}]").fill(str(value))
        return [point.get_attribute("cx") for point in page.locator("#explorer circle").all()]

    assert points() != points(coherence=20)
    assert [len(points(coherence=c)) for c in (65, 70)] == [3, 1]
    assert len(points(mu0=0)) == 5


def test_a_chapters_notebook_can_be_downloaded(site):
    assert "_sources/book/wong-wang.ipynb" in (site / "book/wong-wang.html").read_text(
        encoding="utf-8"
    )
