"""A null or a reading without results is an error, and never a test that it failed."""

from dataclasses import replace

import pandas as pd
import pytest

from decisionbook.runtime.results import Result
from tests.book.spoiling import baseline, claims


def renamed(value, name):
    """As if the reading had been misspelt where it was computed."""
    if isinstance(value, Result):
        return replace(value, **{k: renamed(v, name) for k, v in value.as_dict().items()})
    if isinstance(value, dict):
        return {f"{k}?" if k == name else k: renamed(v, name) for k, v in value.items()}
    if isinstance(value, pd.DataFrame) and "reading" in value:
        return value.assign(reading=value["reading"].replace(name, f"{name}?"))
    return value


def readings(value):
    if isinstance(value, Result):
        return {name for each in value.as_dict().values() for name in readings(each)}
    if isinstance(value, dict):
        return {*map(str, value), *(name for each in value.values() for name in readings(each))}
    return (
        set(value["reading"]) if isinstance(value, pd.DataFrame) and "reading" in value else set()
    )


@pytest.mark.slow
@pytest.mark.parametrize("chapter", ["wong-wang", "wang", "sharma", "cisek", "saxe"])
def test_a_missing_reading_changes_no_claim_silently(chapter):
    usual = {key: claim.measurements for key, claim in claims(chapter).items()}
    results = {k: v for k, v in baseline(chapter).results.items() if k != "gaps"}
    refused = 0
    for name in readings(results):

        def misspell(results, name=name):
            results.update({key: renamed(value, name) for key, value in results.items()})

        try:
            found = claims(chapter, misspell)
        except LookupError:
            refused += 1
        else:
            assert {key: claim.measurements for key, claim in found.items()} == usual, name
    assert refused > 2
