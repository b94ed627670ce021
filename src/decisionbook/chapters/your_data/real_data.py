"""Fits to other people's files. Even rows are fitted, and odd rows scored."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from decisionbook.chapters.your_data.subjects import TRUTHS, Effort, fitting, subject
from decisionbook.fitting.fits import Fit
from decisionbook.trials.reading import read_trials

Options = dict[str, Any]
RIVAL = "generalised diffusion"
COMMITTING, ANY_REGIME = "circuit with urgency", "circuit with urgency, any regime"
FAST = "fast circuit with urgency"
# Where the best of 24 searches from random starts ended, on the fitted half of monkey N's trials.
_FAST = {"mu0": 17.5, "coherence_gain": 1.5, "sigma": 0.047, "threshold": 38, "urgency": 3}
CONTENDERS: dict[str, Options] = {
    "plain diffusion": {"model": "ddm"},
    RIVAL: {"model": "gddm"},
    "circuit": {"model": "wong-wang"},
    COMMITTING: {"model": "wong-wang", "urgency": True},
    FAST: {"model": "wong-wang", "urgency": True, "start": _FAST | {"tau_s": 0.011}},
    ANY_REGIME: {"model": "wong-wang", "urgency": True, "any_regime": True},
}
URGENT = (COMMITTING, FAST, ANY_REGIME)
CIRCUIT_VALUES = ("mu0", "coherence_gain", "sigma", "threshold", "urgency", "tau_s")
_MONKEY = {"min_rt": 0.1, "max_rt": 1.65}
_MOUSE = {
    "derive": ["rt=feedback_times - stimOn_times"],
    "column_names": {"coherence": "signed_contrast", "choice": "right_choice", "rt": "rt"},
    "min_rt": 0.08,
    "max_rt": 2,
}
# Each one's file, how it is read, and the options that every model gets.
SUBJECTS: dict[str, tuple[str, Options, Options]] = {
    "Monkey B": ("roitman_rts.csv", {"subject": "1", **_MONKEY}, {}),
    "Monkey N": ("roitman_rts.csv", {"subject": "2", **_MONKEY}, {}),
    "Palmer's subject": ("phs_ah.mat", {}, {}),
    "IBL mouse": ("ibl_trials_df.csv", _MOUSE, {"bias": True, "exponent": True, "lapse": True}),
}
# Each model's names for its threshold and its sensitivity.
_ROLES = {
    "plain diffusion": ("bound", "drift"),
    RIVAL: ("bound", "drift"),
    COMMITTING: ("threshold", "coherence_gain"),
}
# The slower models are fitted to the first observer alone.
OBSERVERS = {"jf": list(_ROLES), "kr": ["plain diffusion"], "nh": ["plain diffusion"]}


def brightness(observer: str) -> Options:
    """How Ratcliff & Rouder's trials are read, after the first session."""
    return {
        "header": False,
        "where": [f"c1 == '{observer}'", "c2 > 1", "c8 > 0", "c6 < 2"],
        "derive": ["coherence=(c4 - 16) / 16", "accuracy_block=c5"],
        "column_names": {"coherence": "coherence", "choice": "c6", "rt": "c7", "correct": "none"},
        "keep": ["accuracy_block"],
        "rt_unit": "ms",
        "min_rt": 0.2,
        "max_rt": 2.5,
    }


def _trials(file: Path | None, reading: Options) -> pd.DataFrame:
    """Without a file they are made up, and then read under the same cuts."""
    if file:
        return read_trials(file, **reading)
    made_up = subject("ddm", TRUTHS["ddm"], 240, seed=0).query("coherence in (-0.15, 0.4)")
    blocks = made_up.assign(accuracy_block=pd.RangeIndex(len(made_up)) // 2 % 2)
    cuts = {name: reading[name] for name in ("min_rt", "max_rt") if name in reading}
    return read_trials(blocks, keep=["accuracy_block"], trust=True, **cuts)


def _fit(trials: pd.DataFrame, effort: Effort, options: Options) -> Fit:
    return fitting(trials[::2], effort, test=trials[1::2], **options).run()


def _row(fitted: Fit, against: Fit) -> dict[str, Any]:
    return {
        "held_out": fitted.test_nll_per_trial,
        **fitted.advantage_over(against)._asdict(),
        "bic": fitted.bic,
        "misfit": int(any("does not fit" in line for line in fitted.warnings)),
        "at_limit": int(any("limit of the search" in line for line in fitted.warnings)),
    }


def _circuit(fitted: Fit) -> dict[str, float]:
    """NaN for diffusion."""
    if fitted.committed is None:
        return dict.fromkeys(["committed", *CIRCUIT_VALUES], np.nan)
    p = fitted.as_parameters()
    return {"committed": fitted.committed} | {name: getattr(p, name) for name in CIRCUIT_VALUES}


def scores(file: Path | None, reading: Options, options: Options, effort: Effort) -> pd.DataFrame:
    """Differences are from the generalised diffusion model's held-out score."""
    trials = _trials(file, reading)
    fits = {name: _fit(trials, effort, each | options) for name, each in CONTENDERS.items()}
    return pd.DataFrame(
        {"trials": len(trials), "model": model} | _row(fitted, fits[RIVAL]) | _circuit(fitted)
        for model, fitted in fits.items()
    )


def blocks(file: Path | None, reading: Options, model: str, effort: Effort) -> pd.DataFrame:
    """The threshold alone differs between blocks, or sensitivity and non-decision time do too.

    The row is on the richer fit, against the other. Ratios are of accuracy blocks to speed blocks.
    """
    trials, (threshold, sensitivity) = _trials(file, reading), _ROLES[model]
    roles = {"threshold": threshold, "sensitivity": sensitivity, "delay": "non_decision_time"}
    varied = (dict.fromkeys(each, "accuracy_block") for each in ([threshold], roles.values()))
    options = (CONTENDERS[model] | {"exponent": True, "vary": each} for each in varied)
    alone, more = (_fit(trials, effort, each) for each in options)
    ratios = {role: more.derived[f"{name}[1] / {name}[0]"].value for role, name in roles.items()}
    return pd.DataFrame([{"trials": len(trials), "model": model} | _row(more, alone) | ratios])
