"""Verdicts from a chapter's published results, with some of their numbers spoilt."""

from copy import deepcopy
from functools import cache

from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter


@cache
def baseline(chapter):
    return Baseline(Chapter(chapter))


def claims(chapter, spoil=lambda results: None):
    """By id. `spoil` changes, in place, a copy of the results, which it gets by experiment."""
    published = baseline(chapter)
    results = deepcopy(published.results)
    spoil(results)
    judged = published.chapter.feed(published.chapter.module("claims").assess, results)
    return {claim.id: claim for claim in judged}
