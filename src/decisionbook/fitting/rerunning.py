"""A fitted circuit's values, written out for the command line."""

from decisionbook.fitting.circuit import stretched
from decisionbook.fitting.likelihood import LAPSE
from decisionbook.fitting.model import Values
from decisionbook.fitting.problem import Problem
from decisionbook.fitting.viewing import USUAL_DURATION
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
    """A command that runs one condition's circuit. It is empty for other models, and for samples."""
    if problem.design.model != "wong-wang" or is_sampled(problem.trials):
        return ""
    changes = {"lapse": LAPSE, **values}
    if clock := problem.clock:
        changes |= _stretched(values["tau_s"])
        changes |= {"lapse_span": clock.span, "timeout": max(clock.deadline, 4)}
    elif "duration" not in values:
        changes["duration"] = float(problem.design.duration or USUAL_DURATION)
    settings = " ".join(f"--set {name}={value:.6g}" for name, value in changes.items())
    return f"decisionbook simulate wong-wang --preset wong2006 {settings} --out simulated.csv"
