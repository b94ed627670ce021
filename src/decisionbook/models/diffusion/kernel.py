"""The fast back end: the reference, compiled. The two give the same trials."""

from decisionbook.models.diffusion import reference
from decisionbook.runtime.kernels.jit import kernel

run_trials = kernel(reference.run_trials)
