"""Tables of numbers as tables of text."""

import pandas as pd


def formatted(table: pd.DataFrame, **columns: tuple[str, str]) -> pd.DataFrame:
    """The columns named, each under its title and in its format, such as ("Error (%)", ".1f")."""
    return pd.DataFrame(
        {title: [format(v, form) for v in table[name]] for name, (title, form) in columns.items()}
    )
