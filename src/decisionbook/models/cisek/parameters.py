"""Parameters of Cisek (2006), J Neurosci 26:9761, from its supplement.

The defaults are the equations as printed. The supplement gives no input's size, no time unit and
no step: those are ours.
"""

from types import MappingProxyType
from typing import Any, Literal

from decisionbook.runtime.parameters import ParametersWithTask, quantity, resolve

UNITS = 90
LAYERS = POPULATIONS = ("PPC", "PFC red", "PFC blue", "PMd1", "PMd2", "PMd3", "M1")
PPC, RED, BLUE, PMD1, PMD2, PMD3, M1 = range(len(LAYERS))


class Parameters(ParametersWithTask):
    """The first ten are those of the walk."""

    alpha: float = quantity(3.0, "1/s", "decay rate", gt=0, le=1e3)
    beta: float = quantity(2.0, "", "maximum activity", gt=0, le=1e3)
    gamma: float = quantity(6.0, "1/s", "excitatory gain", ge=0, le=1e3)
    kappa: float = quantity(1.75, "", "kernel gain", ge=0, le=1e3)
    rho: float = quantity(0.25, "", "kernel baseline", ge=0, le=1e3)
    sigma: float = quantity(0.1, "", "kernel width scale", ge=0, le=1e3)
    omega: float = quantity(0.5, "", "PFC→PMd baseline", ge=0, le=1e3)
    w: float = quantity(0.2, "", "weights between PMd and M1 layers", ge=0, le=1e3)
    w_ppc: float = quantity(0.4, "", "PPC↔PMd weights", ge=0, le=1e3)
    w_pfc: float = quantity(0.15, "", "PFC→PMd weights", ge=0, le=1e3)

    eta: float = quantity(0.1, "", "noise variance", ge=0, le=100)
    threshold: float = quantity(0.1, "", "output threshold Γ", ge=0)
    threshold_ppc: float = quantity(0.5, "", "Γ in PPC", ge=0)
    alpha_pfc: float = quantity(0.01, "1/s", "α in PFC", gt=0, le=1e3)
    beta_pfc: float = quantity(4.0, "", "β in PFC", gt=0, le=1e3)
    gamma_pfc: float = quantity(0.1, "1/s", "γ in PFC", ge=0, le=1e3)
    eta_pfc: float = quantity(0.15, "", "η in PFC", ge=0, le=100)
    threshold_pfc: float = quantity(0.2, "", "Γ in PFC", ge=0)
    weight_jitter: float = quantity(0.01, "", "relative SD of weights", ge=0, le=0.15)
    kernel_jitter: float = quantity(0.2, "", "relative SD of the kernel, a synapse", ge=0, le=1)
    f_baseline: float = quantity(0.3, "", "the constant added in Eq. 9", ge=0, le=10)
    f_power: float = quantity(0.0, "", "above 0, a power of Y in place of Eq. 9", ge=0, le=10)
    lateral_gain: float = quantity(1.0, "", "scales the kernel in PPC and PMd", ge=0, le=10)

    rectify: Literal["kernel", "sum"] = quantity("kernel", "", "what Eq. 3 splits by sign")
    pool_pfc: bool = quantity(False, "", "sum Eq. 8 over j before it multiplies")
    normalise: bool = quantity(False, "", "scale weights so that they sum to their value")
    degrees: bool = quantity(False, "", "measure Eq. 3's distance in degrees, not units")
    gain_inhibition: bool = quantity(False, "", "let γ multiply inhibition too")
    target_input: float = quantity(3.0, "", "a target's peak input to PPC", ge=0, le=1e4)
    target_width: float = quantity(3.0, "units", "that input's SD", gt=0, le=90)
    pfc_target_input: float = quantity(80.0, "", "a target's input to PFC", ge=0, le=1e4)
    pfc_cue_input: float = quantity(40.0, "", "the cue's input to PFC", ge=0, le=1e4)
    movement_threshold: float = quantity(1.5, "", "M1 activity that starts a reach", gt=0)
    noise_step: float = quantity(0.01, "s", "time for which a draw of Θ holds", gt=0, le=1)
    dt: float = quantity(0.01, "s", "time step", ge=1e-4, le=0.05)
    beta_ppc: float | None = quantity(None, "", "β in PPC, if not `beta`", gt=0, le=1e3)

    LATER = ("beta_ppc",)


PRESETS = MappingProxyType(
    {
        "book": Parameters(  # the best of the study `cisek-search`
            rectify="sum",
            f_baseline=0.15,
            target_input=63,
            target_width=3.5,
            pfc_target_input=63,
            pfc_cue_input=68,
        ).bringing("book"),
        "printed": Parameters().bringing("book"),
        "reconstructed": Parameters(rectify="sum"),
        "searched": Parameters(  # tuned on the walk too
            rectify="sum",
            f_baseline=0.15,
            target_input=1.2,
            target_width=2.1,
            pfc_target_input=42,
            pfc_cue_input=140,
            noise_step=0.042,
        ).bringing("searched"),
    }
)
DEFAULT_PRESET = "book"


def preset(name: str = DEFAULT_PRESET, /, **changes: Any) -> Parameters:
    """The `Parameters` of the preset `name`, with any values in `changes` replaced.

    `printed` is the supplement's equations, and `book` the chapter's reconstruction. Both bring the
    chapter's task. The manual lists the others.

    >>> preset("book", omega=0.3).omega
    0.3
    """
    return resolve(name, PRESETS).replace(**changes)
