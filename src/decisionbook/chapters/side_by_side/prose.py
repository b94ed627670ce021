"""The small table that the chapter's text quotes."""

import pandas as pd
from scipy.stats import sem

from decisionbook.chapters.side_by_side.results import Weighting


def balance_table(weighting: Weighting) -> pd.DataFrame:
    rows = []
    for name, seeds in weighting.weights.items():
        lead = (seeds[:, :2].sum(axis=1) - seeds[:, -2:].sum(axis=1)) / seeds.sum(axis=1).mean()
        rows.append((name, f"{lead.mean():+z.2f} ± {sem(lead):.2f}"))
    return pd.DataFrame(rows, columns=["Model", "Early minus late, as a share of all weight"])
