"""The claims of Wang (2002) and of Wong et al. (2007), judged on the experiments' results."""

from collections.abc import Callable, Mapping
from itertools import product

import numpy as np
from scipy.stats import sem

from decisionbook.errors import InputError
from decisionbook.papers.wang import measures, published
from decisionbook.papers.wang.experiments import REDUCED, TUNED_MU0, TUNED_WEIGHT, WEIGHTS
from decisionbook.report.claims import Claim, Departure, Finding
from decisionbook.runtime.results import Results

NETWORK = {"printed": (), "tuned": (f"w+ = {TUNED_WEIGHT}, tuned on the delay rate",)}
_LATER = "the targets' input falling 125 ms after the dots start"
TARGETS = {
    "printed": (),
    "later": (_LATER,),
    "tuned": (_LATER, "a residual of 2.7 Hz, tuned on the saddle"),
}
_APPENDIX = "the 2006 appendix's reduced model"
_REDUCTION = {
    "ayers2008": (),
    "wong2006": (_APPENDIX,),
    "weaker": (_APPENDIX, f"its μ0 tuned to {TUNED_MU0} Hz"),
}

DEPARTURES = (
    Departure(
        "Second-order Runge-Kutta steps of 0.02 ms.",
        "Euler steps of 0.1 ms.",
        "Shorter steps raise rates a little (see the table of steps). WA1 is judged at 0.02 ms.",
    ),
    Departure(
        "Gives no starting state; rates are read on a 50 ms window.",
        "Voltages start between reset and threshold, 0.5 s before the stimulus. The window trails.",
        "A centred window would look ahead, and report decisions 25 ms sooner.",
    ),
    Departure(
        "w+ is 1.7.",
        "The preset keeps 1.7. The chapter also runs 1.72.",
        "At 1.7 the memory is weaker than published, and fades.",
    ),
    Departure(
        "In 2007 the targets' input falls to 6 Hz when the dots start.",
        "We also let it fall 125 ms later, and to 2.7 Hz.",
        "The paper's Fig. 2 shows the later fall, and 2.7 Hz gives its saddle's time constants.",
    ),
)


def assess(
    behaviour: Results, recurrence: Results, convergence: Results, pulses: Results
) -> list[Claim]:
    return [
        wa1(recurrence, convergence),
        wa2(behaviour),
        wa3(behaviour),
        wa4(recurrence),
        wa5(behaviour),
        wa6(pulses),
        wa7(pulses),
    ]


def _each(
    readings: Mapping[str, tuple[str, ...]], test: Callable[[str], tuple[bool, str]]
) -> tuple[Finding, ...]:
    return tuple(Finding(*test(name), changes) for name, changes in readings.items())


def _rates(trials: np.ndarray) -> str:
    pools = zip(trials.mean(axis=0), sem(trials), strict=True)
    return (
        " and ".join(f"{mean:.1f} ± {error:.1f}" for mean, error in pools)
        + f" Hz ({len(trials)} trials)"
    )


def wa1(recurrence: Results, convergence: Results) -> Claim:
    def test(name: str) -> tuple[bool, str]:
        at_the_papers_step = convergence["each_delay"][:, -1]
        tuned = recurrence["each_delay"][:, WEIGHTS.index(TUNED_WEIGHT)]
        trials = tuned if name == "tuned" else at_the_papers_step
        winner, loser = trials.mean(axis=0)
        return bool(15 <= winner <= 30 and loser < 5), _rates(trials)

    return Claim(
        id="WA1",
        statement="One pool wins and persists near 20 Hz, the other near 3 Hz",
        place="Wang 2002, Fig. 2",
        published="20 and 3 Hz",
        criterion="15-30 Hz, and under 5 Hz, in the delay",
        figure="wa-recurrence",
        findings=_each(NETWORK, test),
    )


def wa2(behaviour: Results) -> Claim:
    def test(name: str) -> tuple[bool, str]:
        try:
            fit = measures.weibull_fit(behaviour, name)
        except InputError as error:  # the few trials of a quick run
            return False, str(error)
        trials = measures.levels(behaviour, name)["n"].min()
        near = abs(fit.alpha - published.ALPHA) <= 0.015 and abs(fit.beta - published.BETA) <= 0.4
        (a0, a1), (b0, b1) = fit.intervals.values()
        text = f"α {fit.alpha:.1%} ({a0:.1%} to {a1:.1%}), β {fit.beta:.2f} ({b0:.2f} to {b1:.2f})"
        return bool(near and trials >= 300), f"{text}; {trials:.0f} trials a level"

    return Claim(
        id="WA2",
        statement="Reaction-time task: α 8.4%, β 1.6",
        place="Wang 2002, Fig. 5B",
        published="α 8.4%, β 1.6",
        criterion="α within 1.5 points, β within 0.4; 300 trials a level or more",
        figure="wa-behaviour",
        findings=_each(NETWORK, test),
    )


def wa3(behaviour: Results) -> Claim:
    def test(name: str) -> tuple[bool, str]:
        rows = (
            measures.levels(behaviour, name)
            .set_index("coherence")
            .loc[list(published.DECISION_TIMES)]
        )
        near = np.abs(rows["rt_correct"] / list(published.DECISION_TIMES.values()) - 1) <= 0.2
        times = (
            f"{1000 * row.rt_correct:.0f} ± {1000 * row.rt_correct_sem:.0f}"
            for row in rows.itertuples()
        )
        return bool(near.all()), " and ".join(times) + " ms"

    return Claim(
        id="WA3",
        statement="Decision time falls from about 710 ms at 3.2% to 360 ms at 51.2%",
        place="Wang 2002, Fig. 5B",
        published="710 and 360 ms, read by eye",
        criterion="both within 20%",
        figure="wa-behaviour",
        findings=_each(NETWORK, test),
    )


def wa4(recurrence: Results) -> Claim:
    trials = recurrence["each_second_in"][:, WEIGHTS.index(1.4)]
    return Claim(
        id="WA4",
        statement="With w+ = 1.4 the memory is lost",
        place="Wang 2002, on recurrent strength",
        published="no persistent activity",
        criterion="both pools under 5 Hz, 1 s into the delay",
        figure="wa-recurrence",
        findings=(Finding(bool((trials < 5).all()), _rates(trials)),),
    )


def gaps(behaviour: Results, reduced: str, network: str) -> tuple[float, float]:
    """The largest gaps in accuracy (points) and in decision time (% of the network's)."""
    two, many = (measures.levels(behaviour, name) for name in (reduced, network))
    slower = two["rt_correct"] / many["rt_correct"] - 1
    return 100 * (two["accuracy"] - many["accuracy"]).abs().max(), 100 * slower.abs().max()


def wa5(behaviour: Results) -> Claim:
    def finding(network: str, reduced: str) -> Finding:
        accuracy, time = gaps(behaviour, reduced, network)
        text = f"up to {accuracy:.1f} points and {time:.0f}%"
        return Finding(accuracy <= 8 and time <= 25, text, _REDUCTION[reduced] + NETWORK[network])

    return Claim(
        id="WA5",
        statement="The reduced model reproduces the spiking one",
        place="Ayers & Krishnamurthy, Section 4.0.1",
        published="matches well",
        criterion="accuracy within 8 points and decision time within 25%, at every level",
        figure="wa-behaviour",
        findings=tuple(
            finding(*pair) for pair in [*product(NETWORK, REDUCED), ("printed", "weaker")]
        ),
    )


def wa6(pulses: Results) -> Claim:
    def test(name: str) -> tuple[bool, str]:
        seeds = pulses[f"each_effect.{name}"]
        mean, (points, ms) = seeds.mean(axis=0), sem(seeds).max(axis=0)
        near = np.abs(mean - list(published.PULSE_EFFECTS.values())) <= [2.5, 30]
        text = ", ".join(f"{accuracy:.1f}% and {time:.0f} ms" for accuracy, time in mean)
        return bool(near.all()), f"{text} (± {points:.1f} and {ms:.0f})"

    return Claim(
        id="WA6",
        statement="A pulse of motion changes accuracy and reaction time",
        place="Wong et al. 2007, at 12.8%",
        published="no pulse 95.2% and 746 ms, positive 97.1% and 714, negative 88.7% and 783",
        criterion="within 2.5 points and 30 ms",
        figure="wa-pulses",
        findings=_each(TARGETS, test),
    )


def wa7(pulses: Results) -> Claim:
    def test(name: str) -> tuple[bool, str]:
        seeds = pulses[f"each_shift.{name}"]
        shifts = seeds.mean(axis=0)
        listed = ", ".join(f"{shift:z.2f}" for shift in shifts)
        text = f"{listed}; mean {shifts.mean():.2f} ± {sem(seeds.mean(axis=1)):.2f}%"
        return bool((np.diff(shifts) < 0).all() and 1.1 <= shifts.mean() <= 2.1), text

    return Claim(
        id="WA7",
        statement="Early pulses shift choices more than late ones, about 1.6% on average",
        place="Wong et al. 2007, Figs 7 and 8",
        published="about 1.6%",
        criterion="falling with onset; mean 1.1 to 2.1%",
        figure="wa-pulses",
        findings=_each(TARGETS, test),
    )
