"""The numbers and small tables that the chapter's text quotes."""

import numpy as np
import pandas as pd

from decisionbook.papers.cisek import claims, published
from decisionbook.runtime.results import Results


def search_table(search: Results) -> pd.DataFrame:
    table = search["readings"].sort_values("both", ascending=False, kind="stable")
    words = {
        "rectify after summing": table["rectify"] == "sum",
        "drop Eq. 9's 0.3": table["f_baseline"] == 0,
        "normalise weights": table["normalise"] > 0,
        "pool Eq. 8": table["pool_pfc"] > 0,
    }
    changes = pd.DataFrame(words).apply(lambda row: ", ".join(row.index[row]) or "none", axis=1)
    shown = pd.DataFrame(
        {
            "Changes": changes,
            "Right under both cues": table["both"].map("{:.0%}".format),
            "PMd3 at GO": table["pmd3"].map("{:.2f}".format),
        }
    )
    return shown[(table["both"] > 0) | (changes == "none")]


def table_s1(walks: Results) -> pd.DataFrame:
    theirs, ours = published.TABLE_S1, walks["each_ranges.reconstructed"]
    return pd.DataFrame(
        {
            "Parameter": theirs["symbol"],
            "Start": theirs["start"],
            "Table S1": _spans(theirs[["low", "high"]].to_numpy().T),
            "Ours": _spans(10 ** np.median(ours, axis=0)),
            "Overlap": [f"{share:.0%}" for share in np.median(claims.overlaps(ours), axis=0)],
            "Ours, as printed": _spans(10 ** np.median(walks["each_ranges.printed"], axis=0)),
        }
    )


def _spans(ends: np.ndarray) -> list[str]:
    return [f"{low:.2g} to {high:.3g}" for low, high in ends.T]


def numbers(controls: Results, walks: Results, sensitivity: Results) -> dict[str, str]:
    passes, median = (
        controls["passes"].set_index("reading"),
        claims.outcomes(walks).groupby("reading").median(),
    )
    indices = sensitivity["sobol"].set_index("factor")["total"].drop("chance").sort_values()
    symbols = published.TABLE_S1["symbol"][indices.index]
    early = walks["each_path"][:, : walks["each_path"].shape[1] // 4]
    again, strict = walks["each_audit.reconstructed"].mean(axis=0)
    return {
        "no_cue": f"{passes.loc['no cue', ['red', 'blue']].mean():.0%}",
        "no_cue_both": f"{passes.loc['no cue', 'both']:.0%}",
        "pmd3": f"{passes.loc['reconstructed', 'pmd3']:.2f}",
        **{f"successes_{name}": f"{row['successes']:,.0f}" for name, row in median.iterrows()},
        **{f"dead_ends_{name}": f"{row['dead_ends']:.0f}" for name, row in median.iterrows()},
        "blow_ups": f"{claims.outcomes(walks)['blow_ups'].sum():.0f}",
        "audit_again": f"{again:.0%}",
        "audit_strict": f"{strict:.0%}",
        "most": ", ".join(symbols[::-1][:3]),
        "least": " and ".join(symbols[:2]),
        "audit_printed": f"{walks['each_audit.printed'][:, 1].mean():.0%}",
        "wide_early": f"{np.median((np.ptp(np.log10(early), axis=1) >= 1).sum(axis=1)):.0f}",
        "wide_strict": f"{np.median((np.ptp(walks['each_ranges.strict'], axis=1) >= 1).sum(axis=1)):.0f}",
    }
