"""A model and its trials: the likelihood as a function of one vector of search coordinates."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from decisionbook.errors import InputError, check_choice
from decisionbook.fitting import commitment
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.design import Design
from decisionbook.fitting.likelihood import (
    LAPSE,
    Clock,
    Likelihood,
    Responses,
    choice_probabilities,
)
from decisionbook.fitting.model import Decisions, Free, Model, Noise, Values
from decisionbook.fitting.sequences import SequenceLikelihood
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.evidence import felt
from decisionbook.trials.samples import Sequences, is_sampled

_EXPONENT = Free(0.1, 1, 4, "", "power to which coherence is raised")
_LAPSE = Free(0.0005, LAPSE, 0.8, "", "share of trials that are guesses", may_vanish=True)
_SENSITIVITIES = ("drift", "coherence_gain")
_NEAR_LIMIT = 0.01  # in search coordinates
_SIMULATED_A_TRIAL = 10  # at effort 1: the simulation's noise must stay well below the data's
_FEWEST_SIMULATED, _MOST_SIMULATED = 12_000, 300_000
_SHORTFALL = 0.07  # in gating: a circuit that is so far from committing loses a half for each trial


class Draw(NamedTuple):
    """How hard a simulated model works, and the number of its noise."""

    effort: float
    number: int = 0


class Condition(NamedTuple):
    """The trials that share all their parameters."""

    label: str
    labels: dict[str, Any]  # its level in each column
    trials: pd.DataFrame
    data: Any  # a `Likelihood`, or a `SequenceLikelihood`
    places: dict[str, int]  # of each of the model's parameters, among the coordinates
    given: dict[str, float]  # the values that are not fitted


class Solved(NamedTuple):
    values: dict[str, float]
    decisions: Decisions
    densities: np.ndarray  # by cell
    margins: np.ndarray | None  # the expected trials in each bin


class Point(NamedTuple):
    at: np.ndarray
    nll: float  # the negative log-likelihood of all trials
    loss: float  # the same with any penalty for not committing
    cost: float  # that with the prior, which is what the search lowers
    draw: Draw
    conditions: list[Solved]
    margins: np.ndarray | None  # of a circuit's choices
    room: float  # to spare before it no longer commits

    @property
    def densities(self) -> np.ndarray:
        return np.concatenate([each.densities for each in self.conditions])


def parameters_of(model: Model, design: Design) -> tuple[dict[str, Free], dict[str, Free]]:
    """Those for which the model must be solved again, and the rest."""

    def asked(**optional: Free) -> dict[str, Free]:
        return {n: free for n, free in optional.items() if design.asks_for(n)}

    if design.drift_sd and "drift_sd" not in model.extras:
        raise InputError("drift_sd belongs to the model ddm, and needs reaction times")
    shape = model.shape | asked(bias=model.bias, exponent=_EXPONENT, **model.extras)
    return shape, model.timing | asked(lapse=_LAPSE)


def _checked(given: Values, every: dict[str, Free], model: str, how: str) -> dict[str, Free]:
    """The parameters that are `given` values. Some may be fixed at 0, where no search can start."""
    for name, value in given.items():
        check_choice(f"parameter of {model}", name, every)
        free = every[name]
        if how == "fixed" and name in ("lapse", "urgency"):
            free = free._replace(low=0)
        if not free.low <= value <= free.high:
            limits = f"{free.low:.3g} to {free.high:.3g} {free.unit}".strip()
            raise InputError(f"{name} can be {how} from {limits}, not at {value:g}")
    return {name: every[name] for name in given}


def _idle(trials: pd.DataFrame, design: Design, every: dict[str, Free]) -> dict[str, float]:
    """Without any evidence, the sensitivity to it is no part of the fit."""
    if is_sampled(trials) or trials["coherence"].any():
        return {}
    return {n: every[n].start for n in _SENSITIVITIES if n in every and n not in design.fix}


class Problem:
    """`trials` are prepared ones. Held-out trials take their parameters' `names` from the fit's."""

    def __init__(
        self, trials: pd.DataFrame, design: Design, cuts: Cuts, fitted: "Problem | None" = None
    ) -> None:
        self.trials, self.design = trials, design
        self.cuts = cuts
        if fitted and is_sampled(trials) != is_sampled(fitted.trials):
            raise InputError(
                "give samples for both the fitted and the held-out trials, or for neither"
            )
        if fitted and ("rt" in trials) != ("rt" in fitted.trials):
            raise InputError(
                "give reaction times for both the fitted and the held-out trials, or for neither"
            )
        # Held-out trials may widen the lapses' span for their own score, but never touch the fit.
        seen = trials if fitted is None else pd.concat([fitted.trials, trials])
        self.clock = Clock.of(seen, design.deadline, cuts) if "rt" in trials else None
        self.model = design.solver(trials if fitted is None else fitted.trials, self.clock)
        self._shape, rest = parameters_of(self.model, design)
        self.fixed = _checked(design.fix, self._shape | rest, design.model, "fixed")
        self.idle: dict[str, float] = fitted.idle if fitted else _idle(trials, design, self._shape)
        if self.idle and trials["coherence"].any():
            raise InputError("the held-out trials have coherence, and the fitted ones have none")
        self._held = {**design.fix, **self.idle}
        self._base = {n: free for n, free in (self._shape | rest).items() if n not in self._held}
        _checked(design.start, self._base, design.model, "started")
        for name in design.vary:
            check_choice(f"parameter of {design.model}", name, self._base)
        self.names: dict[str, str] = fitted.names if fitted else dict(self._names())
        self.free = {name: self._base[base] for name, base in self.names.items()}
        self.limits = np.array(
            [[f.to_search(f.low), f.to_search(f.high)] for f in self.free.values()]
        ).reshape(-1, 2)
        self.is_shape = np.array([base in self._shape for base in self.names.values()], bool)
        self.pulls = np.array([free.pull for free in self.free.values()])
        self.usual = self.coordinates({})
        self.conditions = list(self._conditions())
        self.counts = np.concatenate([each.data.counts for each in self.conditions])
        # Without a threshold it is the stimulus's length, and not the regime, that cuts a choice short.
        self.has_regimes = bool(self.clock and self.model.simulated and self.is_shape.any())
        must_commit = self.has_regimes and not design.any_regime
        self.stiffness = len(trials) / _SHORTFALL**2 if must_commit else 0.0  # of the penalty

    def reweighted(self, rng: np.random.Generator) -> "Problem":
        """With a random weight on each trial, and the prior's centre drawn from the prior."""
        other = copy(self)
        other.counts = rng.gamma(self.counts)
        spreads = np.divide(1, np.sqrt(self.pulls), where=self.pulls > 0, out=0 * self.pulls)
        other.usual = rng.normal(self.usual, spreads)
        return other

    def changed(self, **options: Any) -> "Problem":
        """The same trials, under other options of the design."""
        return Problem(self.trials, replace(self.design, **options), self.cuts)

    def _names(self) -> Iterator[tuple[str, str]]:
        """Each fitted value's name, such as bound[speed], with the parameter that it sets."""
        for base in self._base:
            if base in self.design.vary:
                labels = sorted(self.trials[base].unique(), key=_in_order)
                yield from ((f"{base}[{label}]", base) for label in labels)
            else:
                yield base, base

    def _conditions(self) -> Iterator[Condition]:
        keys = [*self.design.vary, *self.trials.filter(["duration"])]
        for labels, rows in self.trials.groupby(keys) if keys else [((), self.trials)]:
            yield self._condition(dict(zip(keys, labels, strict=True)), rows)

    def _condition(self, label_of: dict[str, Any], rows: pd.DataFrame) -> Condition:
        own = {b: f"{b}[{label_of[b]}]" if b in label_of else b for b in self._base}
        for name in set(own.values()) - set(self.names):
            raise InputError(f"the held-out trials need {name}, which no fitted trial sets")
        by_column = {self.design.vary.get(name, name): label for name, label in label_of.items()}
        title = ", ".join(f"{column} {label}" for column, label in by_column.items())
        places = {base: list(self.names).index(name) for base, name in own.items()}
        duration = {"duration": label_of["duration"]} if "duration" in label_of else {}
        kind = SequenceLikelihood if is_sampled(rows) else Likelihood
        return Condition(title, by_column, rows, kind(rows), places, self._held | duration)

    def at_limits(self, at: np.ndarray) -> np.ndarray:
        """Coordinates × (lowest, highest)."""
        return np.abs(self.limits - at[:, None]) < _NEAR_LIMIT

    def coordinates(self, values: Values) -> np.ndarray:
        """From values by name or by parameter. One that is not given is at its usual start."""
        at = [
            free.to_search(values.get(name, values.get(self.names[name], free.start)))
            for name, free in self.free.items()
        ]
        return np.clip(at, *self.limits.T)

    def named(self, at: np.ndarray) -> dict[str, float]:
        return {n: free.from_search(x) for (n, free), x in zip(self.free.items(), at, strict=True)}

    def values_in(self, condition: Condition, named: Values) -> dict[str, float]:
        """By parameter, from all conditions' values by name."""
        names = list(self.names)
        return condition.given | {base: named[names[n]] for base, n in condition.places.items()}

    def evaluate(self, at: np.ndarray, draw: Draw, near: Point | None = None) -> Point:
        """What has not changed since `near` is not computed again."""
        named = self.named(at)
        known = near.conditions if near and near.draw == draw else [None] * len(self.conditions)
        solved = [
            self._update(each, self.values_in(each, named), draw, old)
            for each, old in zip(self.conditions, known, strict=True)
        ]
        nll = float(-self.counts @ np.log(np.concatenate([each.densities for each in solved])))
        margins: Any = sum(each.margins for each in solved if each.margins is not None)
        margins, room = (margins, commitment.room(margins)) if self.model.simulated else (None, 0)
        loss = nll + self.stiffness * min(room, 0) ** 2 / 2
        cost = float(loss + self.pulls @ (at - self.usual) ** 2 / 2)
        return Point(at, nll, loss, cost, draw, solved, margins, room)

    def _update(
        self, condition: Condition, values: dict[str, float], draw: Draw, old: Solved | None
    ) -> Solved:
        if old and old.values == values:
            return old
        same_shape = old and all(old.values[name] == values[name] for name in self._shape)
        if old and same_shape and self.model.covers(old.decisions, values):
            decisions = old.decisions
        else:
            decisions = self._solve(condition, values, draw)
        if self.clock is None:
            densities = condition.data.of_choices(self.choices(decisions, values))
        else:
            densities = condition.data.of_responses(self.responses(decisions, values))
        margins = None if decisions.margins is None else condition.data.at_level @ decisions.margins
        return Solved(values, decisions, densities, margins)

    def by_trial(self, point: Point) -> np.ndarray:
        """Each trial's negative log-likelihood, in the table's order."""
        parts = [
            pd.Series(solved.densities[each.data.cell_of_trial], each.trials.index)
            for each, solved in zip(self.conditions, point.conditions, strict=True)
        ]
        return -np.log(pd.concat(parts).sort_index().to_numpy())

    def choices(self, decisions: Decisions, values: Values) -> np.ndarray:
        return choice_probabilities(decisions, values.get("lapse", LAPSE))

    def responses(self, decisions: Decisions, values: Values) -> Responses:
        assert self.clock is not None
        return Responses(decisions, self.model.time(values), values.get("lapse", LAPSE), self.clock)

    def _solve(self, condition: Condition, values: Values, draw: Draw) -> Decisions:
        trials = np.clip(
            _SIMULATED_A_TRIAL * len(condition.trials), _FEWEST_SIMULATED, _MOST_SIMULATED
        )
        effort = draw.effort * self.design.thoroughness
        seed = derive_seed(self.design.seed, "fit", draw.number)
        return solve(
            self.model, values, condition.data.levels, Noise(round(effort * trials), seed, effort)
        )


def solve(model: Model, values: Values, levels: np.ndarray | Sequences, noise: Noise) -> Decisions:
    """At signed coherences, where without a bias one side is the other's mirror image; or sequences."""
    exponent = values.get("exponent", 1)
    if isinstance(levels, Sequences):
        return model.solve(values, levels._replace(evidence=felt(levels.evidence, exponent)), noise)
    evidence = felt(levels, exponent)
    if "bias" in values:
        return model.solve(values, evidence, noise)
    sizes, place = np.unique(np.abs(evidence), return_inverse=True)
    times, mass, margins = model.solve(values, sizes, noise)
    forwards = (1 + np.sign(levels))[:, None, None] / 2
    mirrored = forwards * mass[place] + (1 - forwards) * mass[place, ::-1]
    return Decisions(times, mirrored, None if margins is None else margins[place])


def _in_order(label: str) -> tuple[float, str]:
    """Numbers by their size, and then words."""
    return np.nan_to_num(pd.to_numeric(label, errors="coerce"), nan=np.inf), label
