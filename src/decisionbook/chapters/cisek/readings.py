"""What the chapter's experiments need that the paper does not give: timing, and the walk's steps."""

from typing import NamedTuple

from decisionbook.models.cisek.parameters import PRESETS, Parameters
from decisionbook.models.cisek.task import TASKS, Task

RECONSTRUCTION = "searched"
WALK_DT = 0.025  # s: longer than usual, because each walk takes 10,000 simulations


class Protocol(NamedTuple):
    task: Task
    step_rule: str
    step_size: float
    other_sizes: tuple[float, ...]  # for the figure of step sizes


SEARCHED = Protocol(TASKS["searched"], "additive", 0.11, (0.04, 0.5))
BY_HAND = Protocol(TASKS["two-target"], "additive", 0.2, (0.05, 3.0))


def protocol_for(p: Parameters) -> Protocol:
    """Inputs and timing were tuned together, so the preset `reconstructed` keeps its own."""
    by_hand, searched = PRESETS["reconstructed"], PRESETS[RECONSTRUCTION]
    own = [name for name, value in by_hand if value != getattr(searched, name)]
    return BY_HAND if all(getattr(p, name) == getattr(by_hand, name) for name in own) else SEARCHED
