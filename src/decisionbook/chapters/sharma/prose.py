"""The numbers and phrases that the chapter's text quotes."""

from types import SimpleNamespace

import numpy as np

from decisionbook.chapters.sharma import claims, published
from decisionbook.chapters.sharma.measures import choices, likeness, population
from decisionbook.chapters.sharma.results import Beyond, Networks, Rnn, Trajectories, Variants
from decisionbook.runtime.results import where


class _Number(float):
    """Reads as a word where nothing could be measured."""

    def __format__(self, style: str) -> str:
        return "undefined" if np.isnan(self) else super().__format__(style)


def _named(**values: float) -> SimpleNamespace:
    return SimpleNamespace(**{name: _Number(value) for name, value in values.items()})


def medians(result: Networks | Variants | Beyond, reading: str) -> SimpleNamespace:
    """Each of a reading's measures as an attribute, and the `count` of its networks."""
    rows = where(result.networks, reading=reading).drop(columns="reading")
    return _named(count=len(rows), **rows.apply(claims.median))


def met(holds: bool) -> str:
    return "met" if holds else "missed"


def authors_trace() -> SimpleNamespace:
    return _named(**likeness.trace_shape(likeness.authors_trace()))


def on_shown(trajectories: Trajectories) -> SimpleNamespace:
    return _named(
        **choices.errors(trajectories.curves),
        hook=population.hook(trajectories.panels),
        hook_mirrored=population.hook(trajectories.mirrored),
        hook_authors=population.hook(published.model_trajectories()),
    )


def on_rnn(rnn: Rnn) -> SimpleNamespace:
    middle = rnn.slow_points.query("abs(output) <= 0.6")
    selected = where(middle, context="motion")
    theirs = choices.errors(published.psychometric("mante_RNN"))
    return _named(
        **choices.errors(rnn.curves),
        **likeness.distances(rnn.panels),
        **{f"published_{name}": value for name, value in theirs.items()},
        distance=population.distance_to_monkey(rnn.panels),
        published_distance=population.distance_to_monkey(published.rnn_trajectories()),
        first=middle["first"].abs().median(),
        second=middle["second"].abs().median(),
        leak=(selected["colour"] / selected["motion"]).abs().median(),
    )
