"""What is too wide for a phone, and the drawer that holds a page's contents there."""

import pytest

pytestmark = pytest.mark.slow

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}

ADD_A_LONG_EQUATION = """() => {
    const equation = MathJax.tex2svg("y = " + "a_i x_i + ".repeat(12) + "b", {display: true});
    document.querySelector("div.math").replaceChildren(equation);
}"""
EQUATIONS = """boxes => boxes.map((box) => {
    const drawing = box.querySelector("svg");
    const scale = drawing.getBoundingClientRect().width / drawing.width.baseVal.value;
    const startIsInReach = drawing.getBoundingClientRect().left >= 0;
    box.scrollLeft = 10_000;
    const endIsInReach = drawing.getBoundingClientRect().right <= innerWidth;
    return {scale, scrolls: box.scrollLeft > 0, whole: startIsInReach && endIsInReach};
})"""
SCROLLED_TABLES = """tables => tables.flatMap((table) => {
    const box = table.closest(".pst-scrollable-table-container, .text_html");
    table.closest("details")?.setAttribute("open", "");
    box.scrollLeft = 10_000;
    const name = table.querySelector("td").getBoundingClientRect();
    const frame = box.getBoundingClientRect();
    return box.scrollLeft ? [{left: name.left - frame.left, share: name.width / frame.width}] : [];
})"""


def test_a_long_equation_keeps_its_size_and_scrolls(visit):
    page = visit("book/saxe.html", **PHONE)
    page.wait_for_function("!document.querySelector('.math:not(:has(svg))')")
    page.evaluate(ADD_A_LONG_EQUATION)
    equations = page.locator("div.math mjx-container").evaluate_all(EQUATIONS)
    assert min(equation["scale"] for equation in equations) > 0.95
    assert any(equation["scrolls"] for equation in equations)
    assert all(equation["whole"] for equation in equations)


@pytest.mark.parametrize("pattern", ["book/sharma*.html", "docs/command-line.html"])
def test_a_scrolled_table_keeps_its_row_names(visit, site, pattern):
    tables = []
    for path in site.glob(pattern):
        page = visit(path.relative_to(site).as_posix(), **PHONE)
        tables += page.locator("article table").evaluate_all(SCROLLED_TABLES)
    assert tables
    assert min(table["left"] for table in tables) >= -1
    assert max(table["share"] for table in tables) < 0.55


def test_the_contents_close_when_a_link_in_them_is_tapped(visit):
    page = visit("book/saxe.html", **PHONE)
    page.locator(".secondary-toggle:visible").tap()
    page.locator("dialog[open] .toc-h2 > a").nth(2).tap()
    page.locator("dialog[open]").wait_for(state="detached", timeout=5000)
    page.wait_for_function(
        "Math.abs(document.querySelector(':target').getBoundingClientRect().top) < 150"
    )


def test_a_table_says_that_it_has_more_columns_only_if_it_has(visit):
    cues = """tables => tables.map((table) => {
        const box = table.closest(".pst-scrollable-table-container, .text_html");
        const says = getComputedStyle(table, "::before").content.includes("More columns");
        return [box.scrollWidth > box.clientWidth + 1, says];
    })"""
    page = visit("docs/performance.html", **PHONE)
    page.locator("table.too-wide").first.wait_for()
    assert all(wide == says for wide, says in page.locator("article table").evaluate_all(cues))
    page.set_viewport_size({"width": 1600, "height": 900})
    page.locator("table.too-wide").first.wait_for(state="detached")
