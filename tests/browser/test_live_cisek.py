"""The live Cisek figure gives the package's results, and answers to keys and fingers."""

import json
import re

import numpy as np
import pytest

from decisionbook import cisek

pytestmark = pytest.mark.slow

# A trial of the page's task, with the cue and GO given when the task gives them.
TRIAL = """(model) => {
    const {task} = model, trial = new ReachTrial(model, task.targets), frames = [];
    trial.go = task.go;
    for (const time of [task.cue_on, task.go, task.end]) {
        while (!trial.reached(time)) trial.advance();
        frames.push(trial.activity.map((layer) => [...layer]));
        trial.cue = "red";
    }
    return {frames, reach: trial.reach};
}"""


@pytest.fixture
def page(visit):
    return visit("book/reaching.html")


def wait_for(page, words):
    page.locator(".live .summary", has_text=words).wait_for()


def test_without_noise_every_layer_follows_the_package(page):
    page.evaluate("normal = () => 0")
    for name, task in (
        ("book", cisek.TASKS["book"]),
        ("printed", cisek.TASKS["two-target"]),
    ):
        quiet = cisek.preset(name, eta=0, eta_pfc=0, weight_jitter=0, kernel_jitter=0)
        ours = cisek.record(quiet, task=task, cue="red", backend="reference")
        steps = [round(time / quiet.dt) for time in (task.cue_on, task.go, task.end)]
        frames = page.evaluate(f"(name) => ({TRIAL})(CISEK.models[name]).frames", name)
        np.testing.assert_allclose(frames, ours.activity[steps], atol=1e-5)


def test_with_noise_trials_vary_as_the_packages_do(page, seeded):
    name, count = "book", 30
    task, p = cisek.TASKS[name], cisek.preset(name)
    run = f"(name) => range({count}).map(() => ({TRIAL})(CISEK.models[name]))"
    trials = json.loads(seeded(page, f"(name) => JSON.stringify(({run})(name))", name))
    theirs = np.array([trial["frames"][0] for trial in trials])
    at_cue = round(task.cue_on / p.dt)
    ours = np.array([cisek.record(p, task=task, seed=n).activity[at_cue] for n in range(100)])
    spread, expected = (np.median(each.std(axis=0, ddof=1), axis=1) for each in (theirs, ours))
    np.testing.assert_allclose(spread, expected, rtol=0.2)  # for each layer

    table = cisek.simulate(p, task=task, trials=200)
    reaches = [trial["reach"] for trial in trials if trial["reach"]]
    on_red = sum(abs(reach["position"] - task.targets[0].position) <= 7 for reach in reaches)
    assert on_red / count == pytest.approx(table["correct"].fillna(0).mean(), abs=0.25)
    time = np.median([reach["rt"] for reach in reaches])
    assert time == pytest.approx(table["rt"].median(), abs=table["rt"].std() + p.dt)


def test_a_whole_trial_by_keyboard(page):
    blue = page.locator(".target.blue")
    for key in ("PageUp", "ArrowRight"):
        blue.press(key)
    assert blue.get_attribute("aria-valuenow") == "264"
    page.evaluate("normal = () => 0")
    page.locator("[name=again]").press("Enter")
    wait_for(page, "Now give a cue")
    page.locator("button[name=blue]").press("Enter")
    wait_for(page, "Now give GO")
    page.locator("[name=go]").press("Space")
    wait_for(page, re.compile(r"A reach to 2[567]\d°, \d° from the blue target"))
    assert page.locator(".live .arm").get_attribute("d")


def test_a_finger_drags_a_target_and_not_the_page(visit):
    page = visit("book/reaching.html", viewport={"width": 375, "height": 700}, has_touch=True)
    assert page.locator(".live").bounding_box()["height"] < 700
    red, ring = (page.locator(part).bounding_box() for part in (".target.red", ".live .ring"))
    start = np.array([red["x"] + red["width"] / 2, red["y"] + red["height"] / 2])
    left = np.array([ring["x"], ring["y"] + ring["height"] / 2])
    screen = page.context.new_cdp_session(page)
    for step, (x, y) in enumerate(np.linspace(start, left, 8)):
        touch = {"type": "touchMove" if step else "touchStart", "touchPoints": [{"x": x, "y": y}]}
        screen.send("Input.dispatchTouchEvent", touch)
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.locator(".target.red[aria-valuenow='180']").wait_for()


def test_of_two_close_targets_the_one_under_the_pointer_moves(page):
    red, blue = page.locator(".target.red"), page.locator(".target.blue")
    for key in [*5 * ["PageDown"], "ArrowLeft", "ArrowLeft", "ArrowLeft"]:
        blue.press(key)
    box = red.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 150, box["y"] + 30)
    assert blue.get_attribute("aria-valuenow") == "128"
    assert red.get_attribute("aria-valuenow") != "120"
