"""All that the models and the plots know of a fit."""

from typing import Any, Protocol, runtime_checkable

import pandas as pd

EXPECTED = "expected trials"  # a column: how many trials a row of a fit's table stands for


@runtime_checkable
class Fitted(Protocol):
    """`Fit` says what each method returns."""

    @property
    def model(self) -> str: ...
    def as_parameters(self, condition: Any = None) -> Any: ...
    def as_arguments(self, arguments: dict[str, Any], condition: Any = None) -> dict[str, Any]: ...
    def as_tables(self) -> tuple[pd.DataFrame, pd.DataFrame]: ...
