"""The numbers and small tables that the chapter's text quotes."""

import numpy as np
import pandas as pd
from scipy.stats import sem

from decisionbook.papers.wang import claims, measures, pulse_task
from decisionbook.papers.wang.experiments import REDUCED, STEPS, TUNED_WEIGHT, WEIGHTS
from decisionbook.papers.wong_wang.dynamics import PhasePlane
from decisionbook.runtime.results import Results

_MEASURES = {
    "each_rest": ("At rest (Hz)", 2),
    "each_decision": ("Decision (ms)", 0),
    "each_peak": ("End of stimulus (Hz)", 1),
    "each_delay": ("Delay (Hz)", 1),
}


def steps_table(convergence: Results) -> pd.DataFrame:
    table = {"Step (ms)": [f"{1000 * step:g}" for step in STEPS]}
    for key, (title, digits) in _MEASURES.items():
        table[title] = [
            f"{v.mean():.{digits}f} ± {sem(v):.{digits}f}"
            for v in np.atleast_3d(convergence[key])[..., 0].T
        ]
    return pd.DataFrame(table)


def saddle_times(residual: float) -> np.ndarray:
    """The stable and unstable time constants (s) of the 2007 circuit's saddle at zero coherence."""
    plane = PhasePlane(pulse_task.CIRCUIT, mu0=pulse_task.CIRCUIT.mu0 + residual)
    return 1 / np.abs(next(p.eigenvalues for p in plane.fixed_points() if p.kind == "saddle"))


def numbers(
    brian_trial: Results, behaviour: Results, recurrence: Results, pulses: Results
) -> dict[str, str]:
    levels = measures.levels(behaviour, "printed")
    delay = dict(zip(WEIGHTS, recurrence["each_delay"].mean(axis=0)[:, 0], strict=True))
    found = {
        "target": str(brian_trial["note_target"]),
        "trials": f"{levels['n'].min():.0f}",
        "undecided": f"{levels['undecided'].sum():.0f}",
        "delay": f"{delay[1.7]:.0f}",
        "delay_tuned": f"{delay[TUNED_WEIGHT]:.0f}",
        "delay_strong": f"{delay[1.8]:.0f}",
    }
    for name in claims.NETWORK:
        found[f"slow_{name}"] = f"{1000 * measures.levels(behaviour, name)['rt_correct'][1]:.0f}"
    for name in (*REDUCED, "weaker"):
        found[f"gap_{name}"] = "{:.0f} points and {:.0f}%".format(
            *claims.gaps(behaviour, name, "printed")
        )
    for name, targets in pulse_task.READINGS.items():
        found[f"correct_{name}"] = f"{pulses[f'each_effect.{name}'][:, 0, 0].mean():.0f}%"
        found[f"saddle_{name}"] = "{:.0f} and {:.0f}".format(*1000 * saddle_times(targets.residual))
    return found
