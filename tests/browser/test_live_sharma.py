"""The live Sharma figure gives the package's spikes and choices, and answers to keys."""

import re

import numpy as np
import pytest

from decisionbook import sharma

pytestmark = pytest.mark.slow

SESSION = """([preset, trials, on, steps]) => {
    const network = new ContextNetwork(preset), counts = SHARMA.pfc.bias.map(() => 0), readout = [];
    for (const inputs of trials) for (let step = 0; step < steps; step++) {
        for (const n of network.advance(...(step < on ? inputs : [0, 0, 0]))) counts[n]++;
        readout.push(network.readout);
    }
    return {counts, readout};
}"""


@pytest.fixture
def page(visit):
    return visit("book/context.html")


@pytest.mark.parametrize("name", ["slow-leak", "untuned", "printed"])
def test_a_session_follows_the_package(page, name):
    from decisionbook.models.sharma import kernel

    p = sharma.preset("integrator" if name == "printed" else name, readout_synapse=0.005)
    trials = np.array([[1, 0.5, -0.5], [-1, 0.5, -0.5], [1, -0.15, 0.5], [-1, 0.05, 0.18]])
    (ours,) = kernel.run(p, 0, trials * [p.cue, p.input_scale, p.input_scale], 50)
    theirs = page.evaluate(SESSION, [name, trials.tolist(), p.stimulus_steps, p.trial_steps])
    counts = ours.counts.sum(axis=(0, 1))
    assert np.abs(theirs["counts"] - counts.astype(int)).mean() < 0.01 * counts.mean()
    means = (np.reshape(each, (-1, 100)).mean(axis=1) for each in (theirs["readout"], ours.readout))
    np.testing.assert_allclose(*means, atol=0.03)


def test_by_keyboard_the_choice_follows_the_cued_feature(page):
    def wait_for(words):
        page.locator(".live .summary", has_text=words).wait_for()

    wait_for("motion, and the network answers right")
    page.locator("[name=flip]").press("Enter")
    wait_for("colour, and the network answers red")
    page.locator("[name=colour]").press("End")
    wait_for("colour, and the network answers green")
    page.locator("[name=pause]").press("Space")
    still = page.locator(".spikes").get_attribute("d")
    page.wait_for_timeout(200)
    assert still and page.locator(".spikes").get_attribute("d") == still


def test_it_fits_a_phone_and_waits_if_motion_is_unwelcome(visit):
    phone = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
    page = visit("book/context.html", reduced_motion="reduce", **phone)
    assert page.locator(".live").bounding_box()["height"] < 700
    assert page.locator("[name=pause]").inner_text() == "Play"
    page.locator("[name=flip]").tap()
    page.locator(".live .summary", has_text="answers red").wait_for()


def test_a_change_while_paused_is_drawn(visit):
    page = visit("book/context.html", reduced_motion="reduce")
    page.locator("[name=preset]").select_option("untuned")
    assert page.locator(".spikes").get_attribute("d")
    page.locator("[name=motion]").press("Home")
    assert re.match(r"Paused\..*answers left", page.locator(".live .summary").inner_text())
