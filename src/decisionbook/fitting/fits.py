"""`fit`, and what it returns."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.errors import advising_keywords, check_choice, in_keywords
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.design import Design
from decisionbook.fitting.intervals import Estimate, Spread
from decisionbook.fitting.misfit import misfits
from decisionbook.fitting.predictions import expect, prediction, weight_table
from decisionbook.fitting.preparing import check_enough, has_sides, notes_on, prepare
from decisionbook.fitting.problem import Draw, Problem
from decisionbook.fitting.search import Found, search
from decisionbook.fitting.summary import Details, Summary
from decisionbook.runtime.outputs import Output, write_outputs
from decisionbook.runtime.parallel import count_workers, one_blas_thread, progress
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.carried import on_one_scale

_REPORTED = Draw(20, 1)  # new noise, so that the search gets no credit for fitting its own
_OPTIONAL = ("bias", "exponent", "lapse")


class Fit(Summary):
    """A fitted model.

    `parameters` and their 95% `intervals` are by name. `derived` holds (value, low, high) for each
    condition against the first, such as "bound[speed] / bound[accuracy]". `nll_per_trial` and
    `test_nll_per_trial` are mean negative logs of a density per second (without times, of a
    probability), and `bic` is the Bayesian information criterion: for all three, lower is better.
    A value that the search could only bound is in `at_limit`, and its interval is open at that end.
    `warnings` says where the model does not fit, and `notes` how the trials were read and fitted.
    """

    @never_in_a_study
    @advising_keywords()
    def write_report(
        self, path: str | PathLike[str], title: str = "Fit", *, force: bool = False
    ) -> None:
        """Write one self-contained HTML page to `path`, under the heading `title`.

        It replaces a file that is no earlier report only with `force`.
        """
        from decisionbook.fitting.page import as_page

        write_outputs({Output(Path(path), "a fit's report", force): as_page({title: self})})


@advising_keywords()
def fit(
    trials: pd.DataFrame,
    model: str = "wong-wang",
    *,
    test: pd.DataFrame | None = None,
    urgency: bool = False,
    bias: bool = False,
    exponent: bool = False,
    lapse: bool | None = None,
    drift_sd: bool = False,
    vary: Mapping[str, str] | None = None,
    fix: Mapping[str, float] | None = None,
    deadline: float | None = None,
    duration: float | str | None = None,
    min_rt: float | None = None,
    max_rt: float | None = None,
    pool: bool = False,
    seed: int = 0,
    jobs: int | None = None,
) -> Fit:
    """Fit a model to a trial table's choices and, if it has them, reaction times.

    `model` is "wong-wang" (the circuit), "ddm" (plain diffusion) or "gddm" (diffusion with a leak
    and collapsing bounds). `test` holds other trials to score. `urgency` gives the circuit a rising
    input and a free threshold. `bias` and `exponent` each fit one more parameter: a preference for
    choice +1, and a power of coherence. The share of guesses is fitted where the trials show more
    than 2%, and is otherwise held there; `lapse=True` always fits it, and `lapse=False` never does.
    `drift_sd` lets the drift of "ddm" vary from trial to trial. `vary` maps parameters to columns,
    and fits a value for each of a column's levels. `fix` maps parameters to values, and holds them.

    If the trials have samples, each model meets each trial's own, and chooses as the last one ends.
    "ddm" is then a perfect integrator and "gddm" a leaky or amplifying one, and times are not used.

    An undecided trial counts as no response by `deadline` seconds, by default the longest time.
    `min_rt` and `max_rt` cut the times, in s. The likelihood allows for these cuts, for those that
    `read_trials` made, and for one at which the times plainly break off. Without times, the choice
    is read after `duration`: seconds (by default 1), or the name of a column of them.

    Trials of several subjects are refused, and `pool` fits them as one. `seed` draws the circuit's
    noise, and `jobs` limits the cores. Returns a `Fit`.

    >>> from decisionbook import wong_wang
    >>> trials = wong_wang.simulate("wong2006", trials=440).assign(day=220 * [1, 2])
    >>> list(fit(trials, "ddm", bias=True, vary={"bound": "day"}).parameters)
    ['drift', 'bound[1]', 'bound[2]', 'bias', 'non_decision_time']
    """
    design = Design(
        model,
        urgency=urgency,
        bias=bias,
        exponent=exponent,
        lapse=lapse,
        drift_sd=drift_sd,
        vary=vary or {},
        fix=fix or {},
        deadline=deadline,
        duration=duration,
        cuts=Cuts(min_rt, max_rt),
        pool=pool,
        seed=seed,
    )
    fitted = Fitting(trials, design, test, jobs).run()
    notes = [in_keywords(line) for line in fitted.notes]
    return replace(fitted, notes=notes, warnings=[in_keywords(line) for line in fitted.warnings])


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
            urgency and (m == "wong-wang" or "wong-wang" not in models),
            drift_sd=drift_sd and (m == "ddm" or "ddm" not in models),
            **options,
        )
        for m in models
    ]
    names = [_parameter_names(trials, design) for design in designs]
    for kind, given in (("vary", vary), ("fix", fix)):
        for name in given:
            check_choice(f"parameter to {kind}", name, {key: 0 for own in names for key in own})
    fittings = [
        Fitting(trials, replace(design, vary=_only(vary, own), fix=_only(fix, own)), test, jobs)
        for design, own in zip(designs, names, strict=True)
    ]
    return [fitting.run() for fitting in fittings]


def _parameter_names(trials: pd.DataFrame, design: Design) -> list[str]:
    design = replace(design, pool=True)  # the conditions, which may part the subjects, come later
    prepared = prepare(trials, design)
    model = Problem(prepared.table, design, prepared.cuts).model
    return [*model.shape, *model.timing, *model.extras, *_OPTIONAL]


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
        trials, test = on_one_scale(trials, test)
        prepared = prepare(trials, design)
        check_enough(prepared.table, design)
        self.jobs = jobs
        self.problem = Problem(prepared.table, design, prepared.cuts)
        self._declared = prepared.declared
        self._test = None if test is None else prepare(test, design)
        self.held_out = self._held_out(self.problem)
        self._notes = list(notes_on(trials, prepared, design))
        self._doubts = list(trials.attrs.get("warnings", []))

    def _held_out(self, fitted: Problem) -> Problem | None:
        return self._test and Problem(self._test.table, fitted.design, self._test.cuts, fitted)

    def run(self) -> Fit:
        return self.conclude(self.search())

    def search(self) -> Found:
        with one_blas_thread(), progress("fit", None) as bar:
            return search(self.problem, self.jobs, bar.update)

    def conclude(self, found: Found) -> Fit:
        problem, count = self.problem, len(self.problem.trials)
        if len(found.best) > len(problem.names):
            problem = problem.changed(lapse=True)
        test = self._held_out(problem)
        with one_blas_thread():
            point = problem.evaluate(found.best, _REPORTED)
            spread, held_out = Spread(problem, found, self.jobs), _score(test, found)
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
            warnings=[*self._doubts, *misfits(problem, expected), *_at_limits(problem, spread)],
            bic=float(2 * point.nll + len(estimates) * np.log(count)),
            derived=spread.derived(),
            at_limit=spread.at_limit(),
            details=Details(
                title=problem.model.title,
                free=problem.free | problem.fixed,
                values={c.label: solved.values for c, solved in pairs},
                predictions={label: prediction(each) for label, each in expected.items()},
                sided=has_sides(problem.trials),
                timed=problem.clock is not None,
                held_out=held_out,
                cuts=(self._declared, test.cuts if test else Cuts()),
                deadline=test.clock.deadline if test and test.clock and test.clock.silent else None,
                weights={
                    label: weight_table(*e.weights) for label, e in expected.items() if e.weights
                },
                problem=problem,
                point=point,
            ),
        )


def _score(test: Problem | None, found: Found) -> pd.DataFrame | None:
    if test is None:
        return None
    trials = test.trials.filter(["coherence", "choice", "rt"]).reset_index(drop=True)
    trials.insert(0, "nll", test.by_trial(test.evaluate(found.best, _REPORTED)))
    return trials


def _method(problem: Problem) -> Iterator[str]:
    clock, design = problem.clock, problem.design
    lapses = "lapses" if design.asks_for("lapse") else "2% lapses"
    spread = f" spread over {clock.span:g} s" if clock else ""
    yield f"Fitted {len(problem.trials):,} trials, with {lapses}{spread}."
    for name in problem.idle:
        yield f"Every coherence is 0, so there is no {name} to fit."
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


def _at_limits(problem: Problem, spread: Spread) -> Iterator[str]:
    for name, words in spread.at_limit().items():
        free = problem.free[name]
        limit = f"{free.high if words == 'at least' else free.low:.3g} {free.unit}".strip()
        yield f"{name} stopped at a limit of the search, so all that is known is: {words} {limit}."
