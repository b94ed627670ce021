"""The built site in headless Chromium, from files and from a server under a sub-path."""

import json
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from bs4 import BeautifulSoup

from decisionbook.report.records import VERDICTS, chapter_notebooks, read_toc

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PAGES = [
    "index",
    *(entry["file"] for part in read_toc(ROOT)["parts"] for entry in part["chapters"]),
]


def read(site, name):
    return BeautifulSoup((site / f"{name}.html").read_text(encoding="utf-8"), "html.parser")


@pytest.fixture(scope="module")
def claims(site):
    return json.loads((site / "claims.json").read_text())


@pytest.mark.parametrize(
    ("base", "name"),
    [
        *(("file", name) for name in PAGES),
        *(("sub-path", name) for name in ("index", "book/saxe", "book/context", "docs/api")),
    ],
    indirect=["base"],
)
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
    pages = [site / f"{name}.html" for name in [*PAGES, "genindex", "search"]]
    pages += site.glob("_modules/**/*.html")  # the source, which the API page links to
    pages = {path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser") for path in pages}
    for path, page in pages.items():
        for link in (urlparse(a["href"]) for a in page.select("a[href]")):
            if not link.scheme:
                target = (path.parent / unquote(link.path)).resolve() if link.path else path
                assert target.is_file(), (path.name, link.path)
                assert not link.fragment or pages[target].find(id=link.fragment), (path.name, link)


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (375, 700)])
def test_the_first_screen_says_what_to_do(visit, width, height):
    page = visit("index.html", viewport={"width": width, "height": height})
    assert page.locator(".ways-in strong").all_inner_texts() == ["Read", "Rerun", "Check", "Fit"]
    ways = page.locator(".ways-in").bounding_box()
    assert ways["y"] + ways["height"] <= height


def test_each_paper_has_a_card_with_a_figure_and_a_finding(site, claims):
    cards = read(site, "index").select(".paper-card")
    assert len(cards) == len({claim["chapter"] for claim in claims})
    assert all(card.img and card.p.text.endswith(".") for card in cards)


def test_every_figure_of_the_papers_is_drawn_or_explained(site):
    numbers = [
        ["Figure 1", "Figure 2", "Figure 3", "Figure 4", "Figure 5", "Figure 6", "Figure 7"],
        [f"Figure {number}" for number in range(1, 9)],
        ["Figure 1", "Figure 2", "Figure 3", "Figure 4", "Figure 5"],
        ["Figure S1", "Table S1", "The main text's figures (not drawn)"],
        [
            "Figure 1",
            "Figure 2a (not drawn)",
            "Figure 2b",
            "Figure 3a (not drawn)",
            "Figure 3b",
            "Figure 4",
        ],
    ]
    papers = read(site, "book/figures").select("article section:has(> h2)")
    assert [[title.text for title in paper.select("h3")] for paper in papers] == numbers
    for card in (card for paper in papers for card in paper.select(".paper-card")):
        assert card.p.text.endswith(".")
        assert bool(card.img) == bool(card.h3.a) != ("not drawn" in card.h3.text)


@pytest.mark.parametrize("chapter", chapter_notebooks(ROOT))
def test_no_code_is_wider_than_the_page(visit, chapter):
    page = visit(f"book/{chapter}.html", viewport={"width": 1200, "height": 768})
    too_wide = """() => {
        document.querySelectorAll("details").forEach((each) => (each.open = true));
        const cells = [...document.querySelectorAll(".cell_input pre, .highlight-python pre")];
        cells.forEach((cell) => (cell.style.whiteSpace = "pre"));
        return cells.filter((cell) => cell.scrollWidth > cell.clientWidth).map((cell) => cell.innerText);
    }"""
    assert page.evaluate(too_wide) == []


def test_every_claim_is_listed_and_leads_to_its_evidence(visit, claims):
    page = visit("book/claims.html")
    rows = {row.split()[0]: row for row in page.locator("table.matrix tbody tr").all_inner_texts()}
    assert sorted(rows) == sorted(claim["id"] for claim in claims)
    for claim in claims:
        assert claim["verdict"] in rows[claim["id"]]
        assert ("tuned to this" in rows[claim["id"]]) == claim["tuned"]
        assert ("written blind" in rows[claim["id"]]) == claim["blind"]
    page.locator("table.chips a", has_text="WW6").click()
    verdict = page.locator("p:target", has_text="replicated with changes")
    verdict.get_by_role("link", name="figure").click()
    page.locator("figure:target img").wait_for()
    assert page.url.endswith("#ww-fig6")


@pytest.mark.parametrize("chapter", chapter_notebooks(ROOT))
def test_a_chapter_numbers_its_figures_once_and_offers_its_notebook(site, chapter):
    page, download = read(site, f"book/{chapter}"), f"_sources/book/{chapter}.ipynb"
    notebook = (site / download).read_text(encoding="utf-8")
    assert page.select("figcaption") or chapter.endswith(VERDICTS)
    assert not page.select(".caption-number")
    assert "# @title" not in page.article.text
    assert page.select(f"a[href$='{download}']")
    assert json.loads(notebook)["cells"]
    assert ("show_figure" in notebook) == bool(page.select("figcaption"))


@pytest.mark.parametrize("name", ["explorer", "context", "reaching", "rewards"])
def test_after_going_back_the_controls_are_as_they_were_left(visit, base, name):
    page = visit(f"book/{name}.html")
    controls = page.locator(".live input, .live select")
    defaults = [control.input_value() for control in controls.all()]
    for control in controls.all():
        control.press("End")
    changed = [control.input_value() for control in controls.all()]
    assert changed != defaults
    page.goto(f"{base}index.html", wait_until="networkidle")
    page.go_back(wait_until="networkidle")
    page.wait_for_timeout(300)  # a browser restores values after the page has loaded
    assert [control.input_value() for control in controls.all()] == changed
