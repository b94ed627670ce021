"""Fits to other people's files. Even rows are fitted, and odd rows scored."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from decisionbook.fitting.fits import Fit, fit
from decisionbook.runtime.parallel import parallel_map
from decisionbook.trials.reading import read_trials

Row = dict[str, Any]
RIVAL = "generalised diffusion"
CONTENDERS: dict[str, dict[str, Any]] = {
    "plain diffusion": {"model": "ddm"},
    RIVAL: {"model": "gddm"},
    "circuit": {"model": "wong-wang"},
    "circuit with urgency": {"model": "wong-wang", "urgency": True},
}
# Each model's names for its threshold and its sensitivity.
_ROLES = {
    "plain diffusion": ("bound", "drift"),
    RIVAL: ("bound", "drift"),
    "circuit with urgency": ("threshold", "coherence_gain"),
}
# The slower models are fitted to the first observer alone.
_OBSERVERS = {"jf": list(_ROLES), "kr": ["plain diffusion"], "nh": ["plain diffusion"]}


def _subjects(folder: Path) -> dict[str, tuple[pd.DataFrame, dict[str, bool]]]:
    """Each one's trials, and the options that every model gets."""
    monkeys = {
        f"Monkey {name}": read_trials(
            folder / "roitman_rts.csv", subject=n, min_rt=0.1, max_rt=1.65
        )
        for n, name in (("1", "B"), ("2", "N"))
    }
    mouse = read_trials(
        folder / "ibl_trials_df.csv",
        derive=["rt=feedback_times - stimOn_times"],
        column_names={"coherence": "signed_contrast", "choice": "right_choice", "rt": "rt"},
        min_rt=0.08,
        max_rt=2,
    )
    return {
        **{name: (trials, {}) for name, trials in monkeys.items()},
        "Palmer's subject": (read_trials(folder / "phs_ah.mat"), {}),
        "IBL mouse": (mouse, {"bias": True, "exponent": True, "lapse": True}),
    }


def _fit(job: tuple[pd.DataFrame, dict[str, Any]]) -> Fit:
    trials, options = job
    return fit(trials[::2], test=trials[1::2], **options)


def _row(fitted: Fit, against: Fit) -> Row:
    return {
        "held_out": fitted.test_nll_per_trial,
        **fitted.advantage_over(against)._asdict(),
        "bic": fitted.bic,
        "misfit": int(any("does not fit" in line for line in fitted.warnings)),
        "at_limit": int(any("limit of the search" in line for line in fitted.warnings)),
    }


def scores(folder: Path) -> Iterator[Row]:
    """Differences are from the generalised diffusion model's held-out score."""
    for name, (trials, options) in _subjects(folder).items():
        jobs = [(trials, each | options) for each in CONTENDERS.values()]
        fits = dict(zip(CONTENDERS, parallel_map(_fit, jobs, label=name), strict=True))
        for model, fitted in fits.items():
            yield {"subject": name, "trials": len(trials), "model": model} | _row(
                fitted, fits[RIVAL]
            )


def _brightness(folder: Path, subject: str) -> pd.DataFrame:
    """Ratcliff & Rouder's trials, after the first session."""
    return read_trials(
        folder / "rr98-data",
        header=False,
        where=[f"c1 == '{subject}'", "c2 > 1", "c8 > 0", "c6 < 2"],
        derive=["coherence=(c4 - 16) / 16", "accuracy_block=c5"],
        column_names={"coherence": "coherence", "choice": "c6", "rt": "c7", "correct": "none"},
        keep=["accuracy_block"],
        rt_unit="ms",
        min_rt=0.2,
        max_rt=2.5,
    )


def _blocks(folder: Path, subject: str, model: str) -> Row:
    trials, (threshold, sensitivity) = _brightness(folder, subject), _ROLES[model]
    roles = {"threshold": threshold, "sensitivity": sensitivity, "delay": "non_decision_time"}
    varied = (dict.fromkeys(each, "accuracy_block") for each in ([threshold], roles.values()))
    jobs = [(trials, CONTENDERS[model] | {"exponent": True, "vary": each}) for each in varied]
    alone, more = parallel_map(_fit, jobs, label=subject)
    ratios = {role: more.derived[f"{name}[1] / {name}[0]"].value for role, name in roles.items()}
    return {"subject": subject, "trials": len(trials), "model": model} | _row(more, alone) | ratios


def instructions(folder: Path) -> Iterator[Row]:
    """The threshold alone differs between blocks, or sensitivity and non-decision time do too.

    A row is on the richer fit, against the other. Ratios are of accuracy blocks to speed blocks.
    """
    return (
        _blocks(folder, subject, model) for subject in _OBSERVERS for model in _OBSERVERS[subject]
    )
