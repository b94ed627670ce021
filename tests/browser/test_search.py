"""The site's search: what it finds, in what order, and where a hit leads."""

from urllib.parse import urlencode

import pytest

pytestmark = pytest.mark.slow

both_ways = pytest.mark.parametrize("base", ["file", "sub-path"], indirect=True)


@pytest.fixture
def search(visit):
    def open_results(query):
        page = visit(f"search.html?{urlencode({'q': query})}")
        page.set_default_timeout(10_000)
        page.locator("#search-count:not(:empty)").wait_for()
        return page

    return open_results


def addresses(page):
    return [link.get_attribute("href") for link in page.locator("#search-hits a").all()]


@both_ways
@pytest.mark.parametrize("query", ["5,719", "5719"])
def test_a_number_is_found_and_shown_in_its_sentence(search, query):
    page = search(query)
    assert addresses(page)[0].startswith("book/cisek")
    for excerpt in page.locator("#search-hits p").all():
        assert excerpt.locator("mark").first.inner_text() in ("5,719", "5719")
        assert len(excerpt.inner_text()) > 40


@both_ways
def test_a_query_typed_on_any_page_leads_to_the_figure(visit):
    page = visit("book/wang.html")
    page.keyboard.press("Control+k")
    page.keyboard.type("Sharma Figure 4")
    page.keyboard.press("Enter")
    page.locator("#search-hits a").first.click(timeout=10_000)
    page.locator("figure:target img").wait_for()
    assert page.url.endswith("book/sharma.html#sh-fig4")


@pytest.mark.parametrize(
    ("query", "best"),
    [
        ("wong-wang fig. 2", "book/wong-wang.html#ww-fig2"),
        ("Herbach", "book/saxe.html"),
        ("fit_weibull", "docs/api.html#decisionbook.fit_weibull"),
        ("slurm", "docs/cluster.html"),
    ],
)
def test_the_best_hit(search, query, best):
    assert addresses(search(query))[0].startswith(best)


def test_the_start_of_a_word_finds_the_word(search):
    assert "bifurcation" in search("bifurc").locator("#search-hits mark").all_inner_texts()


def test_a_hit_in_a_folded_table_unfolds_it(search):
    page = search("5,719 criterion")
    page.locator("#search-hits a[href*='#fold-']").first.click()
    assert "5,719" in page.locator("details:target[open]").inner_text()


def test_a_query_that_is_not_met_says_so(search):
    assert "Nothing was found" in search("zzyzx").locator("#search-count").inner_text()
    assert "Nothing was found" in search("(*").locator("#search-count").inner_text()
    page = search("zzyzx Herbach")
    assert "No passage has all" in page.locator("#search-count").inner_text()
    assert addresses(page)


def test_markup_in_a_query_or_a_passage_stays_text(search):
    page = search("<u>zzyzx</u>")
    assert "<u>zzyzx</u>" in page.locator("#search-count").inner_text()
    page.evaluate(
        """(text) => {
            const hit = listedHit({address: "#", page: text, heading: "", text}, ["zzyzx"]);
            document.querySelector("#search-hits").replaceChildren(hit);
        }""",
        "a <u>zzyzx</u> &amp; b",
    )
    assert page.locator("#search-hits p").inner_text() == "a <u>zzyzx</u> &amp; b"
    assert page.locator("article u").count() == 0


@pytest.mark.parametrize("word", ["lapse", "urgency", "attractor", "nullcline"])
def test_a_word_finds_its_meaning_first(search, word):
    assert addresses(search(word))[0] == f"docs/glossary.html#{word}"
