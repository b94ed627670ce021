"""`fit`, and what it returns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import check_choice
from decisionbook.fitting.design import Design, check_enough, cuts_of, has_sides, notes_on, prepare
from decisionbook.fitting.intervals import Estimate, Spread
from decisionbook.fitting.misfit import misfits
from decisionbook.fitting.predictions import expect, prediction, weight_table
from decisionbook.fitting.problem import Draw, Problem
from decisionbook.fitting.search import Found, Search
from decisionbook.fitting.summary import Details, Summary
from decisionbook.runtime.files import write_all
from decisionbook.runtime.parallel import count_workers, one_blas_thread, progress
from decisionbook.runtime.stamps import never_in_a_study

_REPORTED = Draw(20, 1)  # new noise, so that the search gets no credit for fitting its own
_NEAR_LIMIT = 0.01  # in search coordinates


class Fit(Summary):
    """A fitted model.

    `parameters` and their 95% `intervals` are by name. `derived` holds (value, low, high) for each
    condition against the first, such as "bound[speed] / bound[accuracy]". `nll_per_trial` and
    `test_nll_per_trial` are mean negative logs of a density per second (without times, of a
    probability), and `bic` is the Bayesian information criterion: for all three, lower is better.
    `warnings` says where the model does not fit, and `notes` how the trials were read and fitted.
    """

    @never_in_a_study
    def write_report(self, path: str | PathLike[str], title: str = "Fit") -> None:
        """Write one self-contained HTML page to `path`, under the heading `title`."""
        from decisionbook.fitting.page import as_page

        write_all({Path(path): as_page({title: self})})


def fit(
    trials: pd.DataFrame,
    model: str = "wong-wang",
    *,
    test: pd.DataFrame | None = None,
    urgency: bool = False,
    bias: bool = False,
    exponent: bool = False,
    lapse: bool = False,
    drift_sd: bool = False,
    vary: Mapping[str, str] | None = None,
    fix: Mapping[str, float] | None = None,
    deadline: float | None = None,
    duration: float | None = None,
    seed: int = 0,
    jobs: int | None = None,
) -> Fit:
    """Fit a model to a trial table's choices and, if it has them, reaction times.

    `model` is "wong-wang" (the circuit), "ddm" (plain diffusion) or "gddm" (diffusion with a leak
    and collapsing bounds). `test` holds other trials to score. `urgency` gives the circuit a rising
    input and a free threshold. `bias`, `exponent` and `lapse` each fit one more parameter: a
    preference for choice +1, a power of coherence, and the share of guesses (otherwise 2%).
    `drift_sd` lets the drift of "ddm" vary from trial to trial. `vary` maps parameters to columns,
    and fits a value for each of a column's levels. `fix` maps parameters to values, and holds them.

    If the trials have samples, each model meets each trial's own, and chooses as the last one ends.
    "ddm" is then a perfect integrator and "gddm" a leaky or amplifying one, and times are not used.

    An undecided trial counts as no response by `deadline` seconds, by default the longest time.
    Cuts that `read_trials` made on time are allowed for. Without times, the choice is read after
    `duration` seconds, by default 1. `seed` draws the circuit's noise, and `jobs` limits the cores.

    Returns a `Fit`; read its `warnings` before its `parameters`.

    >>> from decisionbook import wong_wang
    >>> trials = wong_wang.simulate("wong2006", trials=440).assign(day=220 * [1, 2])
    >>> list(fit(trials, "ddm", bias=True, vary={"bound": "day"}).parameters)
    ['drift', 'bound[1]', 'bound[2]', 'bias', 'non_decision_time']
    """
    design = Design(model, urgency, bias, exponent, lapse, vary or {}, deadline, duration, seed)
    return Fitting(trials, replace(design, drift_sd=drift_sd, fix=fix or {}), test, jobs).run()


def fit_each(
    trials: pd.DataFrame,
    models: Sequence[str],
    *,
    vary: Mapping[str, str],
    fix: Mapping[str, float],
    urgency: bool,
    drift_sd: bool,
    test: pd.DataFrame | None,
    jobs: int | None,
    **options: Any,
) -> list[Fit]:
    """Each model takes what is its own of `vary` and `fix`, and urgency and drift_sd if it can."""
    designs = [
        Design(
            m,
            urgency and (m != "ddm" or len(models) == 1),
            drift_sd=drift_sd and (m == "ddm" or "ddm" not in models),
            **options,
        )
        for m in models
    ]
    problems = [Fitting(trials, design).problem for design in designs]
    names = [[*each.names, *each.model.extras, "bias", "exponent", "lapse"] for each in problems]
    for kind, given, known in (
        ("vary", vary, [each.names for each in problems]),
        ("fix", fix, names),
    ):
        for name in given:
            check_choice(f"parameter to {kind}", name, {key: 0 for own in known for key in own})
    fittings = [
        Fitting(
            trials,
            replace(design, vary=_only(vary, problem.names), fix=_only(fix, own)),
            test,
            jobs,
        )
        for design, problem, own in zip(designs, problems, names, strict=True)
    ]
    return [fitting.run() for fitting in fittings]


def _only(given: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    return {name: value for name, value in given.items() if name in names}


class Fitting:
    """Checked input. The search and what follows from it are apart, so that one can be stored."""

    def __init__(
        self,
        trials: pd.DataFrame,
        design: Design,
        test: pd.DataFrame | None = None,
        jobs: int | None = None,
    ) -> None:
        count_workers(jobs)
        table = prepare(trials, design)
        check_enough(table, design)
        self.problem, self.jobs = Problem(table, design, cuts_of(trials)), jobs
        self.held_out = None
        if test is not None:
            self.held_out = Problem(prepare(test, design), design, cuts_of(test), self.problem)
        self._notes = list(notes_on(trials, table, design))
        self._doubts = list(trials.attrs.get("warnings", []))

    def run(self) -> Fit:
        return self.conclude(self.search())

    def search(self) -> Found:
        with one_blas_thread(), progress("fit", None) as bar:
            return Search(self.problem, self.jobs, bar.update).run()

    def conclude(self, found: Found) -> Fit:
        problem, count = self.problem, len(self.problem.trials)
        with one_blas_thread():
            point = problem.evaluate(found.best, _REPORTED)
            spread, held_out = Spread(problem, found, self.jobs), self._score(found)
            pairs = list(zip(problem.conditions, point.conditions, strict=True))
            expected = {c.label: expect(problem, c, solved) for c, solved in pairs}
        estimates = spread.parameters()
        shown = estimates | {n: Estimate(*3 * [float(v)]) for n, v in problem.design.fix.items()}
        return Fit(
            model=problem.design.model,
            parameters={name: each.value for name, each in shown.items()},
            intervals={name: (each.low, each.high) for name, each in shown.items()},
            nll_per_trial=point.nll / count,
            test_nll_per_trial=None if held_out is None else float(held_out["nll"].mean()),
            notes=[*self._notes, *_method(problem), *_unsure(problem, estimates)],
            warnings=[*self._doubts, *misfits(problem, expected), *_at_limits(problem, found)],
            bic=float(2 * point.nll + len(estimates) * np.log(count)),
            derived=spread.derived(),
            details=Details(
                title=problem.model.title,
                free=problem.free | problem.fixed,
                values={c.label: solved.values for c, solved in pairs},
                predictions={label: prediction(each) for label, each in expected.items()},
                sided=has_sides(problem.trials),
                timed=problem.clock is not None,
                held_out=held_out,
                weights={
                    label: weight_table(*e.weights) for label, e in expected.items() if e.weights
                },
                problem=problem,
                point=point,
            ),
        )

    def _score(self, found: Found) -> pd.DataFrame | None:
        if self.held_out is None:
            return None
        trials = self.held_out.trials.filter(["coherence", "choice", "rt"])
        trials.insert(
            0, "nll", self.held_out.by_trial(self.held_out.evaluate(found.best, _REPORTED))
        )
        return trials


def _method(problem: Problem) -> Iterator[str]:
    clock, design = problem.clock, problem.design
    lapses = "lapses" if design.lapse or "lapse" in design.fix else "2% lapses"
    spread = f" spread over {clock.span:g} s" if clock else ""
    yield f"Fitted {len(problem.trials):,} trials, with {lapses}{spread}."
    if design.fix:
        yield f"Held fixed, and not counted in the BIC: {', '.join(design.fix)}."
    if clock and (undecided := problem.trials["choice"].isna().sum()):
        yield f"{undecided:,} of them count as no response within {clock.deadline:.3g} s."
    if clock and (clock.earliest or clock.latest):
        yield "The likelihood allows for the cuts on time: it is that of the trials that they keep."


def _unsure(problem: Problem, estimates: Mapping[str, Estimate]) -> Iterator[str]:
    for name, (_, low, high) in estimates.items():
        free = problem.free[name]
        wide = high - low > 2 * free.step if free.step else high > 3 * low
        if wide or high >= free.high or (low <= free.low and not free.may_vanish):
            yield f"These trials do not pin down {name}: its interval is wide or meets a limit."


def _at_limits(problem: Problem, found: Found) -> Iterator[str]:
    near = np.abs(problem.limits - found.best[:, None]) < _NEAR_LIMIT
    for (name, free), (lowest, highest) in zip(problem.free.items(), near, strict=True):
        if highest or (lowest and not free.may_vanish):
            limit = f"{free.high if highest else free.low:.3g} {free.unit}".strip()
            yield f"{name} stopped at a limit of the search, {limit}, so it is no estimate."
