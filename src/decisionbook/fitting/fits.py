"""`fit`, and what it returns."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from decisionbook.errors import InputError, advising_keywords, check_count, in_keywords
from decisionbook.fitting import remarks, running, saving
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.design import Design
from decisionbook.fitting.details import Details
from decisionbook.fitting.ensemble import members
from decisionbook.fitting.intervals import Spread
from decisionbook.fitting.misfit import misfits
from decisionbook.fitting.predictions import as_trials
from decisionbook.fitting.preparing import check_enough, notes_on, prepare
from decisionbook.fitting.problem import Problem
from decisionbook.fitting.search import search
from decisionbook.fitting.summary import Summary
from decisionbook.runtime.outputs import Output, write_outputs
from decisionbook.runtime.parallel import count_workers, one_blas_thread, parallel_map, progress
from decisionbook.runtime.seeds import derive_seed
from decisionbook.runtime.stamps import never_in_a_study
from decisionbook.trials.carried import on_one_scale

_MOST_REFITS = 1000


class Fit(Summary):
    """A fitted model, which `simulate`, `record`, `PhasePlane` and the plots of behaviour take.

    `parameters` and their 95% `intervals` are by name. `derived` holds (value, low, high) for each
    condition against the first, such as "bound[speed] / bound[accuracy]". `nll_per_trial` and
    `test_nll_per_trial` are mean negative logs of a density per second (without times, of a
    probability), and `bic` is the Bayesian information criterion: for all three, lower is better.
    A value that the search could only bound is in `at_limit`, and its interval is open at that end.
    `warnings` says where the model does not fit, and `notes` how the trials were read and fitted.
    """

    def ensemble(self, n: int = 20, *, seed: int = 0, jobs: int | None = None) -> list["Fit"]:
        """`n` fits that the trials cannot tell from this one, spread over what they leave open.

        Run each in a new experiment, and the range of their results is the prediction's band.
        Members have their own `parameters`, scores and `committed`, and this fit's intervals and
        warnings. `seed` draws them, and `jobs` limits the cores.
        """
        self._check_refits("n", n)
        return [
            replace(self, parameters=self.parameters | each.best, details=each, **each.scores())
            for each in members(self.details, n, seed, jobs)
        ]

    def recover(
        self,
        repeats: int = 10,
        *,
        trials: int | None = None,
        seed: int = 0,
        jobs: int | None = None,
    ) -> pd.DataFrame:
        """Whether so many trials would find these values again, if they were the truth.

        It simulates `repeats` tables of `trials` rows, by default as many as were fitted, and fits
        each as this one was. There is a row for each `repeat` and fitted `parameter`, with its `true`
        and `recovered` values and the interval's `low` and `high`. `seed` and `jobs` are as for `fit`.
        """
        self._check_refits("repeats", repeats)
        seeds = [derive_seed(seed, "recovery", number) for number in range(repeats)]
        work = partial(_recovered, self, trials)
        tables = parallel_map(work, seeds, jobs=jobs, total=repeats, label="recovery")
        table = pd.concat(dict(enumerate(tables)), names=["repeat"])
        return table.reset_index("repeat").reset_index(drop=True)

    def _check_refits(self, name: str, count: int) -> None:
        check_count(name, count, most=_MOST_REFITS)
        if not self.details.best:
            raise InputError("every parameter of this fit is fixed; leave one to fit")

    def as_parameters(self, condition: Any = None) -> Any:
        """The `Parameters` of the fitted model, which bring the fitted trials' task.

        With `vary`, `condition` is a level of its column, or a dict with a level for each column.
        """
        return running.parameters_of(self.details, condition)

    def as_arguments(self, arguments: dict[str, Any], condition: Any = None) -> dict[str, Any]:
        """For `simulate`: its `arguments`, with the fitted stimuli of a `condition` if none are given."""
        return running.arguments_of(self.details, arguments, condition)

    def as_tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """For the plots: the trials with a response, and how often the fit expects each outcome."""
        details = self.details
        seen, due = [], []
        for condition in details.problem.conditions:
            trials, outcomes = as_trials(details.expected[condition.label])
            labels = {"condition": condition.label} if condition.labels else {}
            labels = condition.labels | labels
            seen.append(trials.assign(**labels))
            due.append(outcomes.assign(**labels))
        return pd.concat(seen, ignore_index=True), pd.concat(due, ignore_index=True)

    @never_in_a_study
    @advising_keywords()
    def save(self, path: str | PathLike[str], *, force: bool = False) -> None:
        """Write the fit to `path` as JSON, for `load_fit`. The file holds the fitted trials too.

        It replaces a file that is no earlier fit only with `force`.
        """
        write_outputs({Output(Path(path), "a saved fit", force): saving.as_json(self)})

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


def load_fit(path: str | PathLike[str]) -> Fit:
    """The fit that `Fit.save` or `fit --save` wrote to `path`. A damaged or newer file is refused."""
    return Fit(**saving.read(Path(path)))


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
    any_regime: bool = False,
    vary: Mapping[str, str] | None = None,
    fix: Mapping[str, float] | None = None,
    start: Mapping[str, float] | None = None,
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
    and fits a value for each of a column's levels. `fix` maps parameters to values, and holds them;
    with all of them fixed, those values are only scored. `start` maps parameters to values from which
    to search, in place of the usual starts.

    With reaction times, the search keeps to circuits that commit: nine in ten of their choices last
    once the input is removed. If another fits clearly better, a warning says by how much, and
    `any_regime` returns that one.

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
        any_regime=any_regime,
        vary=vary or {},
        fix=fix or {},
        start=start or {},
        deadline=deadline,
        duration=duration,
        cuts=Cuts(min_rt, max_rt),
        pool=pool,
        seed=seed,
    )
    fitted = Fitting(trials, design, test, jobs).run()
    notes = [in_keywords(line) for line in fitted.notes]
    return replace(fitted, notes=notes, warnings=[in_keywords(line) for line in fitted.warnings])


class Fitting:
    """Checked input, so that several fits can be refused before any has run."""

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
        self._file = trials.attrs.get("source")

    def _held_out(self, fitted: Problem) -> Problem | None:
        return self._test and Problem(self._test.table, fitted.design, self._test.cuts, fitted)

    def _source(self) -> str:
        file = f" ({self._file})" if self._file else ""
        more = f", with {len(self._test.table):,} more held out" if self._test else ""
        return f"{len(self.problem.trials):,} trials{file}{more}"

    def run(self) -> Fit:
        with one_blas_thread(), progress("fit", None) as bar:
            found = search(self.problem, self.jobs, bar.update)
            problem = found.problem
            spread = Spread(problem, found, self.jobs)
        estimates = spread.parameters()
        best = {name: each.value for name, each in estimates.items()}
        fixed = {name: float(value) for name, value in problem.design.fix.items()}
        alternatives = [problem.named(at) for at in (*found.plausible(), *found.peaks)]
        details = Details(problem, self._held_out(problem), self._declared, best, alternatives)
        rival = None if found.rival is None else problem.named(found.rival)
        notes, warnings = remarks.on_regime(details, rival)
        return Fit(
            model=problem.design.model,
            parameters=best | fixed,
            intervals={name: (each.low, each.high) for name, each in estimates.items()}
            | {name: (value, value) for name, value in fixed.items()},
            notes=[
                *self._notes,
                *remarks.on_method(problem),
                *notes,
                *remarks.on_intervals(problem, estimates),
            ],
            warnings=[
                *self._doubts,
                *warnings,
                *misfits(problem, details.expected),
                *remarks.on_limits(problem, spread),
            ],
            derived=spread.derived(),
            at_limit=spread.at_limit(),
            source=self._source(),
            details=details,
            **details.scores(),
        )


def _recovered(truth: Fit, trials: int | None, seed: int) -> pd.DataFrame:
    design = truth.details.problem.design
    if not design.asks_for("lapse"):
        design = replace(design, lapse=False)  # so that the same values are fitted
    found = Fitting(truth.simulate(trials, seed), design).run().table()
    found = found[found["parameter"].isin(truth.details.best)]
    found.insert(1, "true", found["parameter"].map(truth.parameters))
    return found.rename(columns={"value": "recovered"}).drop(columns=["unit", "meaning"])
