import pandas as pd
import pytest

from decisionbook.runtime import storage
from decisionbook.runtime.results import where
from decisionbook.runtime.variants import Filling, Table, Variant

LATE = Filling("the start: 1 | 2", "late")  # text that no key may be parsed by
TABLE = Table(
    {
        Variant("printed"): [pd.DataFrame({"x": [1]}), pd.DataFrame({"x": [2, 3]})],
        Variant("coin"): [pd.DataFrame({"x": [4]})],
        Variant("printed", "timed", LATE): [pd.DataFrame({"x": [5]})],
    }
)


def test_results_are_found_by_their_fields():
    assert TABLE["coin"] is TABLE[Variant("coin")]
    assert TABLE.fillings == [LATE]
    assert list(TABLE.by_reading(filling=LATE)) == ["printed"]
    rows = TABLE.select(filling=None).rows(number="seed")
    assert rows.to_dict("list") == {
        "x": [1, 2, 3, 4],
        "reading": ["printed", "printed", "printed", "coin"],
        "seed": [0, 1, 1, 0],
    }


@pytest.mark.parametrize(
    "ask",
    [
        lambda: TABLE["con"],
        lambda: TABLE[Variant("coin", filling=LATE)],
        lambda: TABLE.select(protocol="delayed"),
        TABLE.by_reading,  # of which two are "printed"
        lambda: where(pd.DataFrame({"role": ["coin"]}), role="con"),
    ],
)
def test_a_missing_or_unclear_key_is_an_error_that_names_what_there_is(ask):
    with pytest.raises(LookupError, match="coin"):
        ask()


def test_a_filling_is_stored_as_a_key_and_comes_back_as_one():
    (key,) = storage.unflatten(storage.flatten({LATE: 1}))
    assert (key.gap, key.value) == LATE
