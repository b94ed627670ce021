"""The ways of training on which the paper's claims are judged."""

from decisionbook.models.saxe.parameters import PRESETS, Parameters, with_noise
from decisionbook.report.claims import PRINTED
from decisionbook.runtime.variants import Filling

NOISELESS = PRESETS[PRINTED]
RECONSTRUCTED, MEMORYLESS, COSTLY = "reconstructed", "no recurrence", "cost on rates"
TUNED = PRESETS[RECONSTRUCTED].model_dump(exclude_defaults=True)
RATE_COST = 1.0


def noisy(reading: str) -> str:
    return f"{reading}, noisy"


AS_PRINTED = (PRINTED, noisy(PRINTED))  # the paper's two models
NULLS = (MEMORYLESS, noisy(MEMORYLESS), noisy(COSTLY))
# Other ways to fill the paper's gaps, and whether the reconstruction is put to them too.
FILLINGS: dict[Filling, tuple[dict[str, float], bool]] = {
    Filling("the network's size", "10 units"): ({"hidden": 10}, True),
    Filling("the network's size", "40 units"): ({"hidden": 40}, True),
    Filling("the training's length", "half"): ({"updates": 750}, True),
    Filling("the training's length", "double"): ({"updates": 3000}, True),
    Filling("the starting weights", "a tenth"): ({"start_scale": 0.1}, False),
    Filling("the decay", "0.3 on all weights"): ({"weight_decay": 0.3}, False),
}


def readings(p: Parameters) -> dict[str, Parameters]:
    """The printed model `p`, its reconstruction, and the nulls."""
    quiet = {PRINTED: p, RECONSTRUCTED: p.replace(**TUNED), MEMORYLESS: p.replace(recurrent=False)}
    found: dict[str, Parameters] = {}
    for name, values in quiet.items():
        found |= {name: values, noisy(name): with_noise(values)}
    return found | {noisy(COSTLY): with_noise(p).replace(rate_cost=RATE_COST)}
