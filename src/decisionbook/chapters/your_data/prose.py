"""The numbers and small tables that the chapter's text quotes."""

import pandas as pd

from decisionbook.analysis.psychometrics import Z95
from decisionbook.chapters.your_data import neurons
from decisionbook.chapters.your_data.known_truths import CASES, PLAIN
from decisionbook.chapters.your_data.real_data import URGENT
from decisionbook.chapters.your_data.results import Neurons, RealData, Recovery
from decisionbook.runtime.results import where


def _excess(row: pd.Series) -> str:
    """As a score, for which lower is better. The table's `difference` is a log-likelihood."""
    return f"{-row['difference']:+.3f} ± {row['standard_error']:.3f}" if row["difference"] else ""


def real_scores(real_data: RealData) -> pd.DataFrame:
    table = real_data.scores
    words = {(0, 0): "", (1, 0): "misfit", (0, 1): "at a limit", (1, 1): "misfit; at a limit"}
    return pd.DataFrame(
        {
            "Subject": table["subject"],
            "Trials": table["trials"].map("{:,}".format),
            "Model": table["model"],
            "Held-out score": table["held_out"].map("{:.3f}".format),
            "Less generalised diffusion's, ± standard error": table.apply(_excess, axis=1),
            "BIC": table["bic"].map("{:.0f}".format),
            "Choices that last": table["committed"].map("{:.0%}".format, na_action="ignore"),
            "Warnings": [
                words[pair] for pair in zip(table["misfit"], table["at_limit"], strict=True)
            ],
        }
    )


def regimes(real_data: RealData) -> pd.DataFrame:
    """Each subject's circuits that commit, beside its best of all."""
    table = real_data.scores[real_data.scores["model"].isin(URGENT)]
    gains = table.apply("{0.difference:+.3f} ± {0.standard_error:.3f}".format, axis=1)
    return pd.DataFrame(
        {
            "Subject": table["subject"],
            "Fit": table["model"],
            "Choices that last": table["committed"].map("{:.0%}".format),
            "Threshold (Hz)": table["threshold"].map("{:.1f}".format),
            "tau_s (ms)": (1000 * table["tau_s"]).map("{:.0f}".format),
            "Advantage over generalised diffusion, ± standard error": gains,
        }
    )


def build_up(found: Neurons) -> pd.DataFrame:
    measures = neurons.measures(found.rates).groupby(["subject", "model"], sort=False)
    return pd.DataFrame(
        {
            "Subject": subject,
            "Rates of": model,
            "At the start (Hz)": f"{rows['first'].mean():.1f}",
            "Build-up, by rising coherence (Hz/s)": ", ".join(
                rows["slope"].map("{:.0f}".format, na_action="ignore").fillna("–")
            ),
            "At the end, over coherences (Hz)": "{:.1f} to {:.1f}".format(
                *rows["last"].agg(["min", "max"])
            ),
        }
        for (subject, model), rows in measures
    )


def coverage(recovery: Recovery) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Subjects": case,
            "Bands that hold the truth": share(rows["truth"].between(rows["low"], rows["high"])),
            "Median width (points)": f"{100 * (rows['high'] - rows['low']).median():.1f}",
            "Median error of the best fit (points)": (
                f"{100 * (rows['fitted'] - rows['truth']).abs().median():.1f}"
            ),
        }
        for case, rows in recovery.bands.groupby("case", sort=False)
    )


def outcome(real_data: RealData, subject: str, model: str) -> str:
    """How a model does against generalised diffusion, as the predicate of a sentence."""
    row = where(real_data.scores, subject=subject, model=model).iloc[0]
    gain, error = row["difference"], row["standard_error"]
    doubt = "" if abs(gain) > Z95 * error else ", which could be chance"
    return f"is {'ahead' if gain > 0 else 'behind'} by {abs(gain):.3f} ± {error:.3f}{doubt}"


def share(marks: pd.Series) -> str:
    return f"{marks.sum()} of {len(marks)}"


def _judged(estimates: pd.DataFrame) -> pd.DataFrame:
    truth = estimates["truth"]
    return estimates.assign(
        error=(estimates["value"] / truth - 1).abs(),
        held=truth.between(estimates["low"], estimates["high"]),
    )


def recovery_table(recovery: Recovery, case: str = PLAIN) -> pd.DataFrame:
    groups = _judged(where(recovery.estimates, case=case)).groupby("parameter", sort=False)
    rows = ((name, f"{each['error'].median():.0%}", share(each["held"])) for name, each in groups)
    return pd.DataFrame(
        rows, columns=["Parameter", "Median error", "Intervals that hold the truth"]
    )


def recovery_details(recovery: Recovery) -> pd.DataFrame:
    tables = {case: recovery_table(recovery, case) for case in CASES}
    return pd.concat(tables, names=["Case"]).reset_index("Case")


def recovery_summary(recovery: Recovery) -> pd.DataFrame:
    rows = (
        (
            case,
            f"{each['subject'].nunique()} × {CASES[str(case)].trials:,}",
            share(each["held"]),
            share(each.groupby("subject")["warned"].max()),
        )
        for case, each in _judged(recovery.estimates).groupby("case", sort=False)
    )
    columns = ["Case", "Subjects × trials", "Intervals that hold the truth", "Fits with a warning"]
    return pd.DataFrame(rows, columns=columns)


def contest(recovery: Recovery) -> dict[str, str]:
    table = recovery.contest
    subjects, true = table.groupby(["truth", "subject"]), table["model"] == table["truth"]
    return {
        "held_out": share(true[subjects["difference"].idxmax()]),
        "bic": share(true[subjects["bic"].idxmin()]),
        "true_warned": share(table["warned"][true]),
        "false_warned": share(table["warned"][~true]),
    }


def sensitivity_error(recovery: Recovery) -> str:
    """The median error of μ0 · coherence_gain / σ."""
    rows = where(recovery.estimates, case=PLAIN).set_index(["parameter", "subject"])
    ratios = (rows["value"] / rows["truth"]).unstack("parameter")
    errors = ratios["mu0"] * ratios["coherence_gain"] / ratios["sigma"] - 1
    return f"{errors.abs().median():.0%}"
