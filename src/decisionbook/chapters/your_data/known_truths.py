"""Fits to simulated subjects: are true values found again, and does the true model win?"""

from typing import Any, NamedTuple

import pandas as pd

from decisionbook.chapters.your_data.subjects import (
    TRUTH,
    TRUTHS,
    Effort,
    fitting,
    near,
    subject,
    synthetic,
)
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.design import MODELS
from decisionbook.fitting.fits import Fit
from decisionbook.runtime.seeds import derive_seed


class Case(NamedTuple):
    """A parameter whose name ends in [a] or [b] differs between two conditions."""

    model: str
    truth: dict[str, float]
    subjects: int
    trials: int
    timed: bool = True
    max_rt: float | None = None


def _split(model: str, name: str, ratio: float) -> dict[str, float]:
    shared = dict(TRUTHS[model])
    value = shared.pop(name)
    return shared | {f"{name}[a]": value, f"{name}[b]": ratio * value}


PLAIN = "circuit"
_OPTIONS = {"exponent": 0.8, "lapse": 0.06}
CASES = {
    PLAIN: Case("wong-wang", TRUTH, 8, 3300),
    "circuit, all options": Case(
        "wong-wang",
        _split("wong-wang", "coherence_gain", 0.6) | _OPTIONS | {"bias": 0.05},
        4,
        2400,
        max_rt=1.2,
    ),
    "plain diffusion, all options": Case(
        "ddm", _split("ddm", "bound", 0.7) | _OPTIONS | {"bias": 0.2}, 40, 2400, max_rt=1.2
    ),
    "generalised diffusion, with conditions and a bias": Case(
        "gddm", _split("gddm", "drift", 0.6) | {"bias": 0.2}, 4, 2400
    ),
    "circuit, choices only": Case(
        "wong-wang", {"coherence_gain": 0.6, "bias": 0.05, "lapse": 0.06}, 6, 1200, timed=False
    ),
    "diffusion, choices only": Case(
        "ddm", {"drift": 8.0, "bias": 0.3, "lapse": 0.06}, 40, 1200, timed=False
    ),
}


def fit_case(case: Case, truth: dict[str, float], effort: Effort, seed: int) -> Fit:
    """Simulate a subject, and fit with the options that its truth calls for. Other lapses are held."""
    vary = {name[:-3]: "condition" for name in truth if name.endswith("[a]")}
    if case.truth == TRUTH:
        trials = synthetic(truth, case.trials, seed)
    else:
        labels = "ab" if vary else "a"
        parts = [_condition(case, truth, each, case.trials // len(labels), seed) for each in labels]
        trials = pd.concat(parts, ignore_index=True)
    options: dict[str, Any] = {name: name in truth for name in ("bias", "exponent", "lapse")}
    options["cuts"] = Cuts(max_rt=case.max_rt)
    return fitting(trials, effort, model=case.model, vary=vary, seed=seed, **options).run()


def _condition(
    case: Case, truth: dict[str, float], label: str, trials: int, seed: int
) -> pd.DataFrame:
    values = {name.removesuffix(f"[{label}]"): value for name, value in truth.items()}
    table = subject(case.model, values, trials, derive_seed(seed, label), case.timed)
    return table.assign(condition=label)


def recover(case: Case, effort: Effort, seed: int) -> pd.DataFrame:
    """One subject, whose truth lies near that of the case: a row for each parameter."""
    truth = near(case.truth, seed)
    fitted = fit_case(case, truth, effort, seed)
    found = {key: (value, *fitted.intervals[key]) for key, value in fitted.parameters.items()}
    for key in fitted.derived:
        first, sign, second = key.split()
        truth[key] = truth[first] * truth[second] ** (1 if sign == "*" else -1)
    return pd.DataFrame(
        {"parameter": key, "truth": truth[key], "value": value, "low": low, "high": high}
        for key, (value, low, high) in (found | fitted.derived).items()
    ).assign(warned=int(bool(fitted.warnings)))


def contest(
    true: str, truth: dict[str, float], size: int, effort: Effort, seed: int
) -> pd.DataFrame:
    """Every model on one model's trials. Differences are from the true model's held-out score."""
    trials = subject(true, truth, size, seed)
    fits = {
        model: fitting(trials[::2], effort, trials[1::2], model=model).run() for model in MODELS
    }
    return pd.DataFrame(
        {"model": model, "bic": fitted.bic, "warned": int(bool(fitted.warnings))}
        | fitted.advantage_over(fits[true])._asdict()
        for model, fitted in fits.items()
    )
