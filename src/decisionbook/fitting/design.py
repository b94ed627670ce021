"""What is to be fitted, checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real

import pandas as pd

from decisionbook.errors import InputError, check_choice, check_count
from decisionbook.fitting.circuit import Circuit, ViewingCircuit
from decisionbook.fitting.cuts import Cuts
from decisionbook.fitting.diffusion import Diffusion, GeneralDiffusion, ViewingDiffusion
from decisionbook.fitting.likelihood import Clock
from decisionbook.fitting.model import Model
from decisionbook.fitting.sequences import Integrator, SequenceCircuit
from decisionbook.fitting.viewing import LONGEST, SHORTEST, USUAL_DURATION
from decisionbook.trials.samples import is_sampled, sequences_of

MODELS = ("wong-wang", "ddm", "gddm")
OWNERS = {"urgency": "wong-wang", "any_regime": "wong-wang", "drift_sd": "ddm"}  # of options
_OUTCOMES = ("choice", "correct", "rt")


@dataclass(frozen=True)
class Design:
    """The options of `fit`.

    `thoroughness` scales the simulated trials. A `hasty` search takes one step of each kind, and
    is only for probing the code.
    """

    model: str = "wong-wang"
    urgency: bool = False
    bias: bool = False
    exponent: bool = False
    lapse: bool | None = None
    vary: Mapping[str, str] = field(default_factory=dict)
    deadline: float | None = None
    duration: float | str | None = None
    seed: int = 0
    thoroughness: float = 1
    hasty: bool = False
    drift_sd: bool = False
    fix: Mapping[str, float] = field(default_factory=dict)
    pool: bool = False
    cuts: Cuts = field(default_factory=Cuts)
    any_regime: bool = False
    start: Mapping[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_choice("model", self.model, MODELS)
        check_count("seed", self.seed, least=0)
        if self.urgency and self.model != "wong-wang":
            raise InputError("urgency belongs to the circuit; leave it out, or fit wong-wang")
        if self.any_regime and self.model != "wong-wang":
            raise InputError("--any-regime belongs to the circuit; leave it out, or fit wong-wang")
        self.cuts.check()
        self._check_parameters()
        if isinstance(self.duration, int | float) and not SHORTEST <= self.duration <= LONGEST:
            raise InputError(f"duration must be from {SHORTEST} to {LONGEST} s")

    def _check_parameters(self) -> None:
        if not isinstance(self.vary, Mapping):
            raise InputError('vary must map parameters to columns, as in {"bound": "instruction"}')
        for kind, given in (("fix", self.fix), ("start", self.start)):
            if not (
                isinstance(given, Mapping) and all(isinstance(v, Real) for v in given.values())
            ):
                raise InputError(f'{kind} must map parameters to numbers, as in {{"bound": 1.0}}')
        for name in set(self.fix) & set(self.vary):
            raise InputError(f"{name} cannot both be fixed and vary")
        for name, column in self.vary.items():
            if column in _OUTCOMES:
                raise InputError(f"{name} cannot vary with {column}, which the model must predict")
        if self.lapse not in (None, True, False):
            raise InputError('lapse is True or False; hold it at a share as in fix={"lapse": 0.05}')
        if self.lapse is False and "lapse" in self.vary:
            raise InputError("lapse cannot both be held and vary")

    def asks_for(self, name: str) -> bool:
        """An optional parameter joins the model by its own option, or by being fixed or varied."""
        return bool(getattr(self, name, False)) or name in self.fix or name in self.vary

    def solver(self, trials: pd.DataFrame, clock: Clock | None) -> Model:
        if is_sampled(trials):
            seen = sequences_of(trials)
            return (
                SequenceCircuit(seen)
                if self.model == "wong-wang"
                else Integrator(seen, self.model == "gddm")
            )
        if clock is None:
            viewing = ViewingCircuit if self.model == "wong-wang" else ViewingDiffusion
            by_trial = isinstance(self.duration, str)
            return viewing(USUAL_DURATION if by_trial else float(self.duration or USUAL_DURATION))
        reach = min(clock.reach, 2 * LONGEST)
        if self.model == "wong-wang":
            return Circuit(reach, self.asks_for("urgency"))
        kind = Diffusion if self.model == "ddm" else GeneralDiffusion
        return kind(reach, float(trials["rt"].median()))
