"""What it takes to run a fitted circuit again, outside the fit."""

from decisionbook.fitting.circuit import stretched
from decisionbook.fitting.kernel import BASE, MOST_URGENCY
from decisionbook.fitting.model import Values
from decisionbook.fitting.problem import Problem
from decisionbook.fitting.viewing import USUAL_DURATION
from decisionbook.models.wong_wang.parameters import Parameters
from decisionbook.trials.samples import is_sampled

_FINER = 10  # times, than the fit's step, which is too long for the check on a strong stimulus


def follow_from_tau_s(parameters: Values) -> dict[str, float]:
    """The values that a fit stretches with `tau_s`, named as `gamma` or `gamma[speed]`."""
    return {
        name + key.removeprefix("tau_s"): value
        for key, tau_s in parameters.items()
        if key.partition("[")[0] == "tau_s"
        for name, value in _stretched(tau_s).items()
    }


def _stretched(tau_s: float) -> dict[str, float]:
    values = stretched(tau_s)
    return values | {"dt": values["dt"] / _FINER}


def program(problem: Problem, values: Values) -> str:
    """A command that runs one condition's circuit; or Python, if its stimulus is not the usual one.

    It is empty for other models, and for samples, where each trial has its own stimulus.
    """
    if problem.design.model != "wong-wang" or is_sampled(problem.trials):
        return ""
    changes = {name: value for name, value in values.items() if name in Parameters.model_fields}
    if problem.clock:
        changes |= _stretched(values["tau_s"])
        kind, task = "ReactionTime", {"timeout": max(problem.clock.deadline, 4)}
    else:
        duration = values.get("duration", problem.design.duration or USUAL_DURATION)
        kind, task = "FixedDuration", {"duration": float(duration)}
    if not {"urgency", "bias", "exponent"} & set(values):
        settings = " ".join(f"--set {name}={value:.6g}" for name, value in (changes | task).items())
        return f"decisionbook simulate wong-wang --preset wong2006 {settings} --out simulated.csv"
    return "\n".join(
        [
            "import numpy as np",
            "from decisionbook import wong_wang",
            f'model = wong_wang.preset("wong2006", {_keywords(changes)})',
            f"task = wong_wang.{kind}({_keywords(task)})",
            f"stimulus = lambda time, c: {_stimulus(values)}",
            "trials = wong_wang.simulate(model, task=task, stimulus=stimulus)",
        ]
    )


def _keywords(values: Values) -> str:
    return ", ".join(f"{name}={value:.6g}" for name, value in values.items())


def _stimulus(values: Values) -> str:
    evidence = f"np.sign(c) * abs(c) ** {values['exponent']:.6g}" if "exponent" in values else "c"
    if "bias" in values:
        evidence += f" + {values['bias']:.6g}"
    rates = f"model.input_rates({evidence})"
    if "urgency" not in values:
        return rates
    slope = values["urgency"] / (10 * values.get("tau_s", BASE.tau_s))
    return f"{rates}[:, None] + np.minimum({slope:.6g} * time, {MOST_URGENCY})"
