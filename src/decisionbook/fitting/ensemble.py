"""Other values that a fit's trials cannot tell from its own.

Each member is the best fit to the trials under random weights (a Bayesian bootstrap). A search
hardly moves along the circuit's flat valleys, so members start from places all along two profiles,
and from any other peak that is as good, and keep to their place.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.stats import chi2

from decisionbook.fitting.details import Details
from decisionbook.fitting.search import Search, mask_of
from decisionbook.runtime.parallel import one_blas_thread, parallel_map, progress
from decisionbook.runtime.seeds import generator

_SIMULATION = 1.5  # in log-likelihood, which its noise may add
_RETREATS = (1, 0.5, 0)  # shares of the way from a member's start to where its search ended


class _Start(NamedTuple):
    at: np.ndarray
    held: str | None  # the parameter that keeps its value


def members(details: Details, count: int, seed: int, jobs: int | None) -> Iterator[Details]:
    starts = _starts(details, jobs)
    order = np.linspace(0, len(starts) - 1, count).round().astype(int)
    # The likelihood-ratio test at 5%, on all of the fitted values together.
    most = details.point.loss + chi2.ppf(0.95, len(details.best)) / 2 + _SIMULATION
    work = partial(_member, details, most, seed)
    numbered = [(number, starts[place]) for number, place in enumerate(order)]
    return parallel_map(work, numbered, jobs=jobs, total=count, label="ensemble")


def _starts(details: Details, jobs: int | None) -> list[_Start]:
    """By rising noise. That sets what a stimulation is worth, so it gets a profile of its own."""
    problem = details.problem
    known = [problem.coordinates(values) for values in (details.best, *details.alternatives)]
    with one_blas_thread(), progress("profile", None) as bar:
        of_noise = Search(problem, jobs, bar.update).profile(known[0], "sigma")
    starts = [_Start(at, problem.model.ridge) for at in known]
    starts += [_Start(at, "sigma") for at in of_noise]
    return sorted(starts, key=lambda start: start.at @ mask_of(problem, "sigma"))


def _member(details: Details, most: float, seed: int, numbered: tuple[int, _Start]) -> Details:
    number, (first, held) = numbered
    problem = details.problem
    reweighted = problem.reweighted(generator(seed, "member", number))
    last = Search(reweighted, jobs=1, tick=lambda: None).settled(first, held)
    for share in _RETREATS:
        member = replace(details, best=problem.named(first + share * (last - first)))
        if member.point.loss <= most:
            member.held_out  # noqa: B018  (so that the workers share this work too)
            return member
    return details
