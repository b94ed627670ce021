"""The two models that can be fitted.

Each has `shape` parameters, for which it must be solved again, and `timing` parameters, which only
move and stretch its decision times.
"""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np

from decisionbook.fitting.likelihood import Decisions, Timing
from decisionbook.papers.wong_wang.parameters import PRESETS, Parameters
from decisionbook.papers.wong_wang.simulation import simulate
from decisionbook.papers.wong_wang.task import Stimulus
from decisionbook.runtime.seeds import derive_seed
from decisionbook.trials.tasks import ReactionTime

Values = Mapping[str, float]


class Free(NamedTuple):
    """A fitted parameter. It is searched on a log scale."""

    low: float
    start: float
    high: float
    unit: str
    meaning: str


class Model(Protocol):
    shape: dict[str, Free]
    timing: dict[str, Free]
    has_ridge: bool  # whether the first parameter trades against the others
    starts: list[list[dict[str, float]]]  # the search runs from the best start of each group

    def solve(self, values: Values, levels: np.ndarray, effort: int, draw: int) -> Decisions:
        """`effort` is simulated trials a level, and `draw` names their noise."""

    def time(self, values: Values) -> Timing: ...


_NON_DECISION = Free(0.01, 0.25, 3, "s", "mean non-decision time")


class Circuit:
    """The 2006 circuit. Its likelihood is simulated, with the same noise at every parameter value."""

    has_ridge = True
    BASE = PRESETS["wong2006"].replace(non_decision_time=0, dt=0.001, slide=0.01)
    TASK = ReactionTime(timeout=4)

    def __init__(self, urgency: bool, seed: int, jobs: int | None) -> None:
        self.seed, self.jobs = seed, jobs
        self.shape = {
            "mu0": Free(2, 30, 100, "Hz", "stimulus rate at zero coherence"),
            "coherence_gain": Free(0.02, 0.7, 9, "", "effect of coherence on that rate"),
            "sigma": Free(0.003, 0.02, 0.15, "nA", "noise amplitude"),
        }
        self.starts = [[{"coherence_gain": gain} for gain in (0.15, 0.7, 2)]]
        if urgency:
            # Urgency can also work as a collapsing bound, over a threshold that noise can reach.
            low = {"mu0": 10, "sigma": 0.03, "threshold": 4, "urgency": 20}
            self.starts.append([low | {"coherence_gain": gain} for gain in (0.7, 2, 5)])
            self.shape["threshold"] = Free(2.2, 15, 25, "Hz", "rate that ends a trial")
            self.shape["urgency"] = Free(0.3, 10, 300, "Hz", "added to both inputs every 10 τ_S")
        self.timing = {
            "tau_s": Free(
                0.02, 0.1, 1, "s", "NMDA decay time, which sets all of the circuit's pace"
            ),
            "non_decision_time": _NON_DECISION,
            "non_decision_sd": Free(0.01, 0.04, 0.5, "s", "its standard deviation"),
        }

    def solve(self, values: Values, levels: np.ndarray, effort: int, draw: int) -> Decisions:
        p = self.BASE.replace(**{name: values[name] for name in self.shape if name != "urgency"})
        trials = simulate(
            p,
            trials=effort * len(levels),
            coherence=levels,
            task=self.TASK,
            stimulus=with_urgency(p, values.get("urgency", 0)),
            seed=derive_seed(self.seed, "fit", draw),
            jobs=self.jobs,
        ).dropna()
        times = np.arange(round(self.TASK.timeout / p.slide) + 1) * p.slide
        mass = np.zeros((len(levels), 2, len(times)))
        cells = (
            trials.index % len(levels),
            trials["correct"].to_numpy(int),
            (trials["rt"] / p.slide).round().to_numpy(int),
        )
        np.add.at(mass, cells, 1 / effort)
        mass[levels == 0] = mass[levels == 0].mean(axis=1, keepdims=True)
        return Decisions(times, mass)

    def time(self, values: Values) -> Timing:
        return Timing(
            values["non_decision_time"],
            values["non_decision_sd"],
            values["tau_s"] / self.BASE.tau_s,
        )

    @classmethod
    def circuit(cls, values: Values) -> Parameters:
        """The fitted circuit. Stretching all its times alike stretches its decision times exactly."""
        scale, base = values["tau_s"] / cls.BASE.tau_s, cls.BASE.model_dump()
        stretched = {name: base[name] * scale for name in ("tau_noise", "window", "slide", "dt")}
        fitted = {name: value for name, value in values.items() if name in base}
        return cls.BASE.replace(**stretched, **fitted, gamma=base["gamma"] / scale)


def with_urgency(p: Parameters, urgency: float) -> Stimulus:
    """The motion, and a ramp to both pools that levels off at 150 Hz."""

    def stimulus(time: np.ndarray, coherence: float) -> np.ndarray:
        return p.input_rates(coherence)[:, None] + np.minimum(urgency * time / (10 * p.tau_s), 150)

    return stimulus


class Diffusion:
    """Drift proportional to coherence, unit noise and flat bounds, solved by PyDDM."""

    has_ridge = False

    def __init__(self, horizon: float, typical: float) -> None:
        self.horizon, self.step = horizon, max(typical / 130, horizon / 3000)
        self.shape = {
            "drift": Free(0.05, 10, 200, "1/s", "drift at full coherence"),
            "bound": Free(0.1, 0.8, 6, "", "distance from the start to either bound"),
        }
        self.timing = {"non_decision_time": _NON_DECISION}
        self.starts = [
            [{"drift": drift, "bound": bound} for drift in (2.0, 10) for bound in (0.8, 1.6)]
        ]

    def solve(self, values: Values, levels: np.ndarray, effort: int, draw: int) -> Decisions:
        import pyddm

        def one(level: float) -> tuple[np.ndarray, np.ndarray]:
            settings = {"mixture_coef": 0, "T_dur": self.horizon, "dt": self.step}
            solved = pyddm.gddm(
                drift=values["drift"] * level, bound=values["bound"], **settings
            ).solve()
            return solved.pdf("error"), solved.pdf("correct")

        mass = self.step * np.array([one(level) for level in levels.tolist()])
        return Decisions(np.arange(mass.shape[-1]) * self.step, mass)

    def time(self, values: Values) -> Timing:
        return Timing(values["non_decision_time"], self.step, 1)  # a step's blur only interpolates
