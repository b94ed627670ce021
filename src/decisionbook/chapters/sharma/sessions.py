"""A network's session with everything that the chapter measures on it, and batches of those."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, get_args

import numpy as np
import pandas as pd

from decisionbook.analysis.condition_sums import ConditionSums
from decisionbook.analysis.tdr import find_axes
from decisionbook.chapters.sharma import nulls
from decisionbook.chapters.sharma.measures import choices, likeness, population
from decisionbook.errors import InputError
from decisionbook.models.sharma import task
from decisionbook.models.sharma.parameters import Parameters, Read
from decisionbook.models.sharma.simulation import Session, Stretch
from decisionbook.runtime.cache import cached
from decisionbook.runtime.results import Result, part

BIN, SMOOTHING = 0.025, 0.04  # s
_KINDS: dict[str, Callable[..., Session]] = {
    "network": Session,
    "early selection": nulls.EarlySelection,
    "choice only": nulls.ChoiceOnly,
    "no neurons": nulls.NoNeurons,
}


class Observation(Result):
    measures: dict[str, float] = part("by name; what could not be measured is left out")
    curves: np.ndarray = part("% of choices: context × sorting feature × level")
    trace: np.ndarray = part("the mean of x4, decoded from pfc, at `likeness.TRACE_TIME`")
    panels: dict[str, pd.DataFrame] = part(
        "Fig. 4's curves, by how the window's edges are smoothed"
    )


@cached
def observe(
    p: Parameters,
    seed: int,
    trials: int,
    recorded: int,
    edges: str = "mirrored",
    kind: str = "network",
) -> Observation:
    """Run `trials`, and analyse the spikes of the first `recorded` of them.

    With `edges="padded"`, smoothing takes the neurons to be silent outside the stimulus.
    """
    log = _Log(_KINDS[kind](p, trials, None, seed), recorded)
    tables = {read: log.table(read) for read in get_args(Read)}
    curves = {read: task.psychometric(table) for read, table in tables.items()}
    trace = likeness.mean_trace(
        np.concatenate(log.samples), tables[p.read]["coherence"].to_numpy(), p.input_scale
    )
    found = {
        **choices.errors(curves[p.read]),
        **choices.logistic_weights(tables[p.read]),
        **likeness.trace_shape(trace),
        **{f"read_{read}": choices.errors(each)["error_authors"] for read, each in curves.items()},
        "easy_errors": choices.easy_errors(curves[p.read]),
        "error_at_end": choices.errors(curves["end"])["error"],
        "easy_errors_at_end": choices.easy_errors(curves["end"]),
        "cue_at_75_ms": -np.expm1(-0.075 / p.input_synapses[0]),
        "irrelevant": choices.irrelevant_slope(curves[p.read], task.MOTION, task.COLOUR),
        "decay": choices.decay_rate(p, np.concatenate(log.held)),
    }
    panels: dict[str, pd.DataFrame] = {}
    with suppress(InputError):  # no spikes were recorded, or the choice never varied
        panels, geometry = _analyse(*log.sums.means(), edges)
        found |= geometry
    return Observation(measures=found, curves=curves[p.read], trace=trace, panels=panels)


def _forced_choices(session: Session, stretch: Stretch, read: Read) -> dict[str, np.ndarray]:
    """The monkeys answer on every trial, so one that misses the threshold is read at its end."""
    decided = session.decide(stretch, read)
    if read != "threshold":
        return decided
    at_the_end = session.decide(stretch, "end")["choice"]
    return {"choice": np.where(decided["choice"] != 0, decided["choice"], at_the_end)}


class _Log:
    """What is kept of a session as it runs."""

    def __init__(self, session: Session, recorded: int) -> None:
        p = session.parameters
        self.session = session
        self.sums = ConditionSums(population.VARIABLES)
        self.decisions: dict[Read, list[Any]] = {read: [] for read in get_args(Read)}
        self.samples: list[np.ndarray] = []
        self.held: list[np.ndarray] = []
        steps = np.round(likeness.TRACE_TIME / p.dt).astype(int).clip(max=p.stimulus_steps - 1)
        in_delay = [
            min(p.stimulus_steps + round(choices.settling(p) / p.dt), p.trial_steps) - 1,
            -1,
        ]
        for stretch in session.activity("fast", round(BIN / p.dt), recorded):
            for read, decisions in self.decisions.items():
                decisions.append(_forced_choices(session, stretch, read))
            self.samples.append(stretch.x4[:, steps])
            self.held.append(stretch.x4[:, in_delay])
            if stretch.counts.size:
                choice = self.decisions[p.read][-1]["choice"]
                counts = stretch.counts[choice != 0, : int(p.duration / BIN + 1e-6)]
                trials = session.planned[stretch.rows].assign(choice=choice)[choice != 0]
                self.sums.add(counts.swapaxes(1, 2), trials)

    def table(self, read: Read) -> pd.DataFrame:
        return self.session.table(self.decisions[read])


def _analyse(
    conditions: pd.DataFrame, counts: np.ndarray, means: np.ndarray, edges: str
) -> tuple[dict[str, pd.DataFrame], dict[str, float]]:
    """Eqs 3-9. Mirrored edges are always tried too, to show what the padding does."""
    time = (np.arange(means.shape[-1]) + 0.5) * BIN
    smoothing = SMOOTHING / BIN
    axes = {
        name: find_axes(conditions, counts, means, smoothing=smoothing, edges=name)
        for name in dict.fromkeys(("mirrored", edges))
    }
    panels = {name: population.panels(each, time) for name, each in axes.items()}
    return panels, {
        **population.geometry(axes[edges], panels[edges]),
        **likeness.distances(panels[edges]),
        "to_authors_mirrored": likeness.distances(panels["mirrored"])["to_authors"],
        "context_cosine": population.context_cosine(conditions, counts, means, smoothing, edges),
        "one_context": population.share_in_one_context(conditions, means),
    }


# Absent for a network whose choice never varies, which has no choice axis.
_ON_SPIKES = (
    *("ends_ordered", "excursions_ordered", "excursion_ratio", "motion_cosine", "context_cosine"),
    *("distance", "one_context", "to_authors", "to_authors_mirrored"),
    *("to_monkey_motion", "to_monkey_colour", "to_monkey_b", "to_monkey_e"),
)


class Batch(NamedTuple):
    """The arguments of `observe`, with a number of networks in place of the seed."""

    parameters: Parameters
    networks: int
    trials: int
    recorded: int
    edges: str = "mirrored"
    kind: str = "network"


def measure(p: Parameters, seed: int, trials: int, *analysis: Any) -> dict[str, Any]:
    """What a study keeps of `observe`."""
    found = observe(p, seed, trials, *analysis)
    return {
        "trials": trials,
        "measures": found.measures,
        "curves": found.curves,
        "trace": found.trace,
    }


def tabulate(seen: Mapping[str, Sequence[dict[str, Any]]]) -> pd.DataFrame:
    """A row a reading and network."""
    blank = dict.fromkeys(_ON_SPIKES, float("nan"))
    return pd.DataFrame(
        {"reading": name, **blank, **each["measures"]}
        for name, batch in seen.items()
        for each in batch
    )
