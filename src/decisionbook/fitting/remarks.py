"""What a fit says of its method, its intervals and its regime."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from decisionbook.fitting import commitment
from decisionbook.fitting.details import Details
from decisionbook.fitting.intervals import Estimate, Spread
from decisionbook.fitting.model import Values
from decisionbook.fitting.problem import Problem
from decisionbook.fitting.summary import Advantage

_CLEARLY = 2  # standard errors


def on_method(problem: Problem) -> Iterator[str]:
    clock, design = problem.clock, problem.design
    lapses = "lapses" if design.asks_for("lapse") else "2% lapses"
    spread = f" spread over {clock.span:g} s" if clock else ""
    verb = "Fitted" if problem.names else "Scored"
    yield f"{verb} {len(problem.trials):,} trials, with {lapses}{spread}."
    for name in problem.idle:
        yield f"Every coherence is 0, so there is no {name} to fit."
    if design.fix:
        yield f"Held fixed, and not counted in the BIC: {', '.join(design.fix)}."
    if clock and (undecided := problem.trials["choice"].isna().sum()):
        yield f"{undecided:,} of them count as no response within {clock.deadline:.3g} s."
    if clock and (clock.earliest or clock.latest):
        yield "The likelihood allows for the cuts on time: it is that of the trials that they keep."


def on_intervals(problem: Problem, estimates: Mapping[str, Estimate]) -> Iterator[str]:
    for name, (_, low, high) in estimates.items():
        free = problem.free[name]
        wide = high - low > 2 * free.step if free.step else high > 3 * low
        if wide or high >= free.high or (low <= free.low and not free.may_vanish):
            yield f"These trials do not pin down {name}: its interval is wide or meets a limit."


def on_limits(problem: Problem, spread: Spread) -> Iterator[str]:
    for name, words in spread.at_limit().items():
        free = problem.free[name]
        limit = f"{free.high if words == 'at least' else free.low:.3g} {free.unit}".strip()
        yield f"{name} stopped at a limit of the search, so all that is known is: {words} {limit}."


def on_regime(details: Details, rival: Values | None) -> tuple[list[str], list[str]]:
    """Notes and warnings. `rival` is the best circuit found, if that does not commit."""
    if details.point.margins is None:
        return [], []
    share = commitment.share_that_lasts(details.point.margins)
    lasting = f"{share:.0%} of its choices last once the input is removed"
    if not details.timed:
        return [f"The circuit's choice is read at a set time, and {lasting}."], []
    if share < commitment.COMMITS:
        return [], [f"This circuit makes no attractor decision on many trials: only {lasting}."]
    notes = [f"The circuit commits: {lasting}."]
    if rival is None:
        return notes, []
    other = replace(details, best=dict(rival)).point
    assert other.margins is not None
    gain, error = Advantage.of(
        details.problem.by_trial(details.point) - details.problem.by_trial(other)
    )
    if gain <= _CLEARLY * error:
        return [*notes, "No circuit that does not commit was found to fit clearly better."], []
    return notes, [
        f"A circuit that does not commit fits these trials clearly better, by {gain:.3f} ± "
        f"{error:.3f} in log-likelihood a trial; {commitment.share_that_lasts(other.margins):.0%} "
        "of its choices last. To get it, give --any-regime."
    ]
