"""The live Wong-Wang figure gives the package's results, and answers to its controls."""

import numpy as np
import pytest

from decisionbook import wong_wang

pytestmark = pytest.mark.slow

PRESETS = ["wong2006", "ayers2008"]
TASK = wong_wang.ReactionTime(lead=0.5)
CIRCUIT = "new Circuit({...WONG_WANG.presets[preset], ...changes}, coherence)"


@pytest.fixture
def page(visit):
    """Paused, as it is for readers who ask for less motion."""
    return visit("book/explorer.html", reduced_motion="reduce")


@pytest.fixture
def on_circuit(page, seeded):
    def run(code, preset, coherence, **changes):
        function = f"([preset, coherence, changes]) => {{ const circuit = {CIRCUIT}; {code} }}"
        return seeded(page, function, [preset, coherence, changes])

    return run


def test_fixed_points_and_flow_are_the_packages(on_circuit):
    cases = [(0, {"mu0": 0}), (0.06, {}), (0.7, {}), (0, {"mu0": 55}), (0.1, {"j_self": 0.28})]
    for preset in PRESETS:
        for coherence, changes in cases:
            plane = wong_wang.PhasePlane(wong_wang.preset(preset, **changes), coherence=coherence)
            code = "return [circuit.fixedPoints(), circuit.flow([0.2, 0.5])]"
            points, flow = on_circuit(code, preset, coherence, **changes)
            assert [p["kind"] for p in points] == [p.kind for p in plane.fixed_points()]
            states = [p.state for p in plane.fixed_points()]
            np.testing.assert_allclose([p["state"] for p in points], states, atol=1e-7)
            np.testing.assert_allclose(flow, plane.flow([0.2, 0.5]), rtol=1e-9)


@pytest.mark.parametrize("preset", PRESETS)
def test_without_noise_a_trial_ends_where_and_when_the_packages_does(on_circuit, preset):
    code = "const t = new DecisionTrial(circuit).finish(); return [t.decisionTime, t.state]"
    time, state = on_circuit(code, preset, 0.128, sigma=0)
    quiet = wong_wang.preset(preset, sigma=0, non_decision_time=0)
    ours = wong_wang.record(quiet, trials=1, coherence=0.128, task=TASK)
    assert time == pytest.approx(ours.trials["rt"][0])
    np.testing.assert_allclose(
        state, ours.gating[0, round((TASK.lead + time) / quiet.slide)], atol=1e-4
    )


@pytest.mark.parametrize("preset", PRESETS)
def test_with_noise_choices_and_times_are_distributed_as_the_packages(on_circuit, preset):
    code = """return range(2000).map(() => new DecisionTrial(circuit).finish())
        .map((trial) => [trial.choice, trial.decisionTime])"""
    choice, time = np.array(on_circuit(code, preset, 0.032)).T
    model = wong_wang.preset(preset, non_decision_time=0)
    ours = wong_wang.simulate(model, trials=20_000, coherence=0.032, task=TASK)
    for theirs, expected in ((choice, ours["choice"]), (time, ours["rt"])):
        error = expected.std() * np.sqrt(1 / len(theirs) + 1 / len(expected))
        assert abs(theirs.mean() - expected.mean()) < 4 * error
    assert time.std() == pytest.approx(ours["rt"].std(), rel=0.1)


def test_every_slider_works_by_keyboard_and_changes_the_figure(page):
    def drawn():
        return page.locator(".live .pool1.nullcline").get_attribute("d")

    for name in ("coherence", "mu0", "recurrence"):
        before = drawn()
        page.locator(f"[name={name}]").press("ArrowRight")
        assert drawn() != before
    page.locator("[name=reset]").press("Enter")
    for coherence, count in ((68, 3), (69, 1)):  # the chapter's critical coherence lies between
        page.locator("[name=coherence]").fill(str(coherence))
        assert page.locator(".live .points circle").count() == count
    page.locator("[name=sigma]").press("Home")
    page.locator("[name=pause]").press("Enter")
    page.wait_for_function("document.querySelectorAll('.live .dots circle').length === 5")
    heights = [dot.get_attribute("cy") for dot in page.locator(".live .dots circle").all()]
    assert set(heights) == {"0"}  # with no noise it never errs, and at 0% never decides


def test_on_a_phone_trials_run_and_the_curve_builds_up(visit):
    page = visit("book/explorer.html", viewport={"width": 375, "height": 700}, has_touch=True)
    page.locator(".live .trials .won1").first.wait_for(state="attached")
    page.wait_for_function("document.querySelectorAll('.live .dots circle').length === 6")
    assert page.locator(".live").bounding_box()["height"] < 700
    page.locator("[name=pause]").tap()
    count = page.locator(".curve-count").text_content()
    page.wait_for_timeout(200)
    assert page.locator(".curve-count").text_content() == count


def test_a_circuit_that_cannot_start_says_so(page):
    page.locator("[name=recurrence]").press("End")
    assert "rests above its threshold" in page.locator(".live .summary").inner_text()


def test_a_lost_attractor_undecided_trials_and_early_choices_are_named(page):
    page.locator("[name=coherence]").press("End")
    assert "attractor has vanished" in page.locator(".live .summary").inner_text()
    page.locator("[name=pause]").press("Enter")
    page.locator("[name=sigma]").press("End")
    page.locator("[name=recurrence]").fill("106")
    page.locator(".tally", has_text="before the motion").wait_for()
    page.locator("[name=reset]").press("Enter")
    page.locator("[name=mu0]").press("Home")
    page.locator(".tally", has_text="Still undecided").wait_for()
