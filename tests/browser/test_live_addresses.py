"""A live page's address holds its settings, so that a teacher can link to them."""

import pytest

pytestmark = pytest.mark.slow

SETTINGS = """() => [...document.querySelectorAll(".live :is(input, select, [name=flip], .target)")]
    .map((each) => each.value || each.getAttribute("aria-valuenow") || each.textContent)"""


def other_preset_and_noise(page):
    page.select_option(".live [name=preset]", "ayers2008")
    page.fill(".live [name=sigma]", "0.02")  # which is the first preset's own


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("explorer", other_preset_and_noise),
        ("rewards", lambda page: page.fill(".live [name=left]", "3")),
        ("context", lambda page: page.click(".live [name=flip]")),
        ("reaching", lambda page: page.press(".live .target.red", "PageUp")),
    ],
)
def test_a_changed_pages_address_opens_it_as_it_was(visit, base, name, change):
    page = visit(f"book/{name}.html")
    usual = page.evaluate(SETTINGS)
    change(page)
    linked = visit(page.url.removeprefix(base))
    assert usual != linked.evaluate(SETTINGS) == page.evaluate(SETTINGS)


def test_nonsense_in_an_address_is_passed_over(visit):
    spoilt = visit("book/explorer.html?preset=none&sigma=<b>&mu0=")
    assert spoilt.evaluate(SETTINGS) == visit("book/explorer.html").evaluate(SETTINGS)
