"""The live figure of Saxe & Herbach gives the package's exact rule, and answers to keys and fingers."""

import numpy as np
import pytest

from decisionbook import saxe
from decisionbook.models.saxe.parameters import LEVELS

pytestmark = pytest.mark.slow

OBSERVER = """([levels, stakes, tests]) => {
    const observer = new RewardObserver(levels, stakes);
    return [observer.rule, tests.map((coherence) => observer.psychometric(coherence))];
}"""


def test_both_observers_follow_the_package(visit):
    page, tests = visit("book/rewards.html"), np.linspace(-0.5, 0.5, 11)
    for levels in ([0], [0.03], [0.24], LEVELS):
        for right, left, prior in ((1, 1, 0.5), (2, 1, 0.5), (1.3, 4, 0.8), (1, 3, 0.75)):
            ours = saxe.Observer(levels, saxe.preset(prior=prior))
            stakes = {"right": right, "left": left, "prior": prior}
            rule, curve = page.evaluate(OBSERVER, [list(levels), stakes, tests.tolist()])
            assert rule == ours.rule((right, left)).tolist()
            np.testing.assert_allclose(curve, ours.psychometric(tests, (right, left)), atol=1e-9)


def test_keys_move_the_threshold_and_the_curves(visit):
    page = visit("book/rewards.html")

    def drawn():
        return [
            page.locator(each).get_attribute("d")
            for each in (".threshold", ".curve.known", ".curve.mixed")
        ]

    before = drawn()
    page.locator("[name=block]").press("Home")
    assert "1%, the observer always goes right" in page.locator(".summary").inner_text()
    page.locator("[name=right]").press("Home")
    assert page.locator(".summary").inner_text().count("on 8 or more") == 2
    assert all(old != new for old, new in zip(before, drawn(), strict=True))
    assert drawn()[1] == drawn()[2]


def test_it_fits_a_phone_and_follows_a_finger(visit):
    page = visit("book/rewards.html", viewport={"width": 375, "height": 700}, has_touch=True)
    assert page.locator(".live").bounding_box()["height"] < 700
    page.locator("[name=left]").tap()
    assert page.locator("[name=left]").get_attribute("aria-valuetext") == "2.5 drops"


def test_the_exercises_answers_can_be_set_and_are_marked(visit):
    page = visit("book/rewards.html")
    levels = np.arange(1, 500) / 1000
    blind = max(c for c in levels if saxe.Observer([c]).rule((2, 1)).all())
    assert f"it is {100 * blind:g}% or less, it ignores" in page.locator(".summary").inner_text()
    assert page.locator(".blind").get_attribute("d")
    for _ in range(50):
        page.locator("[name=prior]").press("ArrowLeft")
    assert page.locator("[name=prior]").get_attribute("aria-valuetext") == "33.3%"
    assert "The threshold is at 0." in page.locator(".summary").inner_text()
    assert not page.locator(".blind").get_attribute("d")
