"""Fits to other people's files of pulses. Without a file, trials are made up.

The monkeys were recorded in Alexander Huk's laboratory (Hyafil et al. 2023), and the people by
Waskom & Kiani (2018).
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.optimize import minimize
from scipy.special import expit

from decisionbook.analysis.temporal_weights import regress
from decisionbook.chapters.side_by_side import made_up
from decisionbook.chapters.side_by_side.patterns import PERIOD
from decisionbook.chapters.your_data.subjects import Effort, fitting
from decisionbook.fitting.fits import Fit
from decisionbook.trials.reading import read_trials
from decisionbook.trials.samples import sequences_of

MONKEYS, PEOPLE = ("N", "P"), ("S1", "S2", "S3", "S4", "S5")
AT_REST = "circuit, no input in gaps"
_TRIAL = ["subject", "timing", "session", "run", "trial"]


def _stand_in(trials: int, spacing: float) -> pd.DataFrame:
    table = made_up.subject("gddm", made_up.TRUTHS["gddm"], trials, seed=0)
    table = table.assign(**{f"time_{n}": n * spacing for n in range(made_up.PULSES)})
    return read_trials(
        table, samples="pulse_*", sample_onsets="time_*", sample_duration=PERIOD, trust=True
    )


def monkey(file: Path | None, name: str) -> pd.DataFrame:
    if file is None:
        return _stand_in(400, PERIOD)  # with few, free weights and guesses have no best fit
    return read_trials(file, subject=name, samples="stimulus_*", sample_duration=PERIOD)


def person(trials: Path | None, pulses: Path | None, name: str | None) -> pd.DataFrame:
    """Without a name, all five."""
    if trials is None or pulses is None:
        return _stand_in(80, 2 * PERIOD)
    wide = pd.read_csv(pulses).pivot(
        index=_TRIAL, columns="pulse", values=["pulse_llr", "pulse_time"]
    )
    wide.columns = [f"{kind}_{number}" for kind, number in wide.columns]
    table = pd.read_csv(trials).join(wide, on=_TRIAL)
    return read_trials(
        table,
        subject=name,
        samples="pulse_llr_*",
        sample_onsets="pulse_time_*",
        sample_duration=0.2,
    )


def _fit(trials: pd.DataFrame, effort: Effort, model: str) -> Fit:
    options = (
        {"model": "wong-wang", "fix": {"gap_input": 0}} if model == AT_REST else {"model": model}
    )
    return fitting(trials[::2], effort, trials[1::2], bias=True, lapse=True, **options).run()


def _held_out(fitted: Fit) -> np.ndarray:
    assert fitted.details.held_out is not None
    return fitted.details.held_out["nll"].to_numpy()


def _logistic(trials: pd.DataFrame, shapes: np.ndarray, guesses: bool = True) -> np.ndarray:
    """Held-out scores of a regression on these sums of the pulses: pulses × sums."""
    terms, choice = sequences_of(trials).evidence @ shapes, trials["choice"].to_numpy(float)

    def scores(at: np.ndarray, rows: slice) -> np.ndarray:
        *weights, bias, lapse = at
        chosen = expit(choice[rows] * (bias + terms[rows] @ weights))
        return -np.log(lapse / 2 + (1 - lapse) * chosen)

    plain = regress(terms[::2], 1.0 * (choice[::2] > 0))
    best = np.array([*plain.weights, plain.bias, 0])
    if guesses:
        limits = [(-np.inf, np.inf)] * (len(best) - 1) + [(1e-3, 0.8)]
        best = minimize(lambda at: scores(at, np.s_[::2]).sum(), best, bounds=limits, tol=1e-12).x
    return scores(best, np.s_[1::2])


def _against_free_weights(trials: pd.DataFrame, scores: np.ndarray) -> dict[str, float]:
    plain, guessing = (_logistic(trials, np.eye(made_up.PULSES), each) for each in (False, True))
    harder = _against(scores, guessing)
    return _against(scores, plain) | {
        f"harder_{n}": harder[n] for n in ("difference", "standard_error")
    }


def _against(scores: np.ndarray, yardstick: np.ndarray) -> dict[str, float]:
    gains = yardstick - scores
    error = gains.std(ddof=1) / np.sqrt(len(gains))
    return {
        "trials": len(gains),
        "held_out": scores.mean(),
        "difference": gains.mean(),
        "standard_error": error,
    }


def monkey_weights(file: Path | None, name: str) -> pd.DataFrame:
    trials = monkey(file, name)
    return regress(sequences_of(trials).evidence, (trials["choice"] > 0).to_numpy(float)).table()


def monkey_fit(file: Path | None, name: str, model: str, effort: Effort) -> dict[str, Any]:
    trials = monkey(file, name)
    fitted = _fit(trials, effort, model)
    return {
        "score": _against_free_weights(trials, _held_out(fitted)),
        "values": fitted.parameters,
        "weights": fitted.temporal_weights()["model_weight"].to_numpy(),
    }


def monkey_shape(file: Path | None, name: str, shape: list[float]) -> dict[str, Any]:
    """A model's measured weights, stretched over the pulses. Their shape is not fitted."""
    trials = monkey(file, name)
    pulses, periods = ((np.arange(n) + 0.5) / n for n in (made_up.PULSES, len(shape)))
    stretched = np.interp(pulses, periods, shape)[:, None]
    return {"score": _against_free_weights(trials, _logistic(trials, stretched))}


def person_fit(
    trials: Path | None, pulses: Path | None, name: str, model: str, effort: Effort
) -> dict[str, Any]:
    own = person(trials, pulses, name)
    fitted, perfect = _fit(own, effort, model), _fit(own, effort, "ddm")
    return {"score": _against(_held_out(fitted), _held_out(perfect)), "values": fitted.parameters}


def published_fit(trials: Path | None, pulses: Path | None, effort: Effort) -> dict[str, float]:
    """Waskom & Kiani's own model: a perfect integrator with no lapses, on all trials of all five."""
    everyone = person(trials, pulses, None)
    fitted = fitting(everyone, effort, model="ddm", fix={"lapse": 0}, pool=True).run()
    sigma = 1 / (fitted.parameters["drift"] * np.sqrt(sequences_of(everyone).duration))
    return {"log_likelihood": -fitted.nll_per_trial * len(everyone), "sigma": sigma}
