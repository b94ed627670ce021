"""What the site's live figures take from the package, as scripts: a file's page may not fetch."""

import json
from collections.abc import Callable
from typing import Any

import numpy as np

from decisionbook.analysis.psychometrics import summarise
from decisionbook.chapters.wong_wang.readings import NOISE_FIRST
from decisionbook.models import saxe, sharma, wong_wang
from decisionbook.models.cisek import PRESETS, TASKS, reference
from decisionbook.models.cisek.parameters import UNITS, Parameters
from decisionbook.models.cisek.task import PFC_REACH
from decisionbook.models.saxe.parameters import LEVELS as SAXE_LEVELS
from decisionbook.runtime.cache import cached
from decisionbook.trials.tasks import LEVELS, ReactionTime

_CIRCUITS = ("wong2006", "ayers2008")
_TASK = ReactionTime(lead=NOISE_FIRST)


def _wong_wang() -> dict[str, Any]:
    """The presets, the task, and each preset's accuracy at the task's levels."""
    return {
        "presets": {name: wong_wang.PRESETS[name].model_dump() for name in _CIRCUITS},
        "accuracy": {name: values.tolist() for name, values in _accuracy().items()},
        "levels": LEVELS,
        "timeout": _TASK.timeout,
        "lead": _TASK.lead,
    }


@cached
def _accuracy() -> dict[str, np.ndarray]:
    tables = {
        name: wong_wang.simulate(name, trials=30_000, coherence=LEVELS, task=_TASK)
        for name in _CIRCUITS
    }
    return {name: summarise(table)["accuracy"].to_numpy() for name, table in tables.items()}


def _cisek() -> Any:
    def described(p: Parameters, task: str) -> dict[str, Any]:
        away = np.arange(UNITS // 2 + 1)
        return {
            "parameters": p.model_dump(),
            "task": TASKS[task].model_dump(),
            "layers": reference.by_layer(p).T.tolist(),
            "lateral": reference.lateral_kernel(p, away).tolist(),
            "pathway": reference.taper(p, away, reference.REACH).tolist(),
            "pfc": reference.taper(p, away, PFC_REACH).tolist(),
        }

    return {
        "models": {
            "book": described(PRESETS["book"], "book"),
            "printed": described(PRESETS["printed"], "two-target"),
        },
        "units": UNITS,
        "pfcReach": PFC_REACH,
    }


def _sharma() -> dict[str, Any]:
    """One network's neurons as Nengo builds them, and its feedback under each reading."""
    from decisionbook.models.sharma import reference as network

    def rounded(values: np.ndarray) -> Any:
        return np.vectorize(lambda value: float(f"{value:.6g}"))(values).tolist()

    def neurons(ensemble: Any) -> dict[str, Any]:
        tuning, start = built.params[ensemble], built.sig[ensemble.neurons]["voltage"].initial_value
        parts = {"bias": tuning.bias, "encoders": tuning.scaled_encoders, "voltage": start}
        return {name: rounded(values) for name, values in parts.items()}

    feedback = {}
    # By the page's option. They differ in nothing else that is used here.
    presets = {"printed": "integrator", "untuned": "untuned", "slow-leak": "slow-leak"}
    for name, preset in presets.items():
        net, built = network.built(p := sharma.PRESETS[preset], 0)
        feedback[name] = rounded(built.params[net.recurrent].weights[0])
    return {
        "parameters": p.model_dump(
            include={"dt", "tau", "synapse", "readout_synapse", "input_scale", "cue"}
        )
        | {"tau_rc": net.pfc.neuron_type.tau_rc, "tau_ref": net.pfc.neuron_type.tau_ref},
        "pfc": neurons(net.pfc),
        "choice": neurons(net.choice),
        "feedback": feedback,
        "forward": rounded(built.params[net.forward].weights[0]),
        "readout": rounded(built.params[net.readout].weights[0]),
    }


def _saxe() -> dict[str, Any]:
    measurement = saxe.preset().model_dump(
        include={"samples", "viewing_time", "drift", "diffusion"}
    )
    return {"parameters": measurement, "levels": SAXE_LEVELS}


SCRIPTS: dict[str, tuple[str, Callable[[], Any]]] = {
    "wong-wang-settings.js": ("WONG_WANG", _wong_wang),
    "cisek-settings.js": ("CISEK", _cisek),
    "sharma-settings.js": ("SHARMA", _sharma),
    "saxe-settings.js": ("SAXE", _saxe),
}


def script(file: str) -> str:
    name, compute = SCRIPTS[file]
    return f"const {name} = {json.dumps(compute(), separators=(',', ':'))};\n"
