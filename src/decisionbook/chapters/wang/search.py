"""Find the reconstructions' two tuned values: `python -m decisionbook.chapters.wang.search`."""

import numpy as np
from scipy.optimize import minimize_scalar

from decisionbook.chapters.wang import protocols, published
from decisionbook.chapters.wang.pulse_task import saddle_times
from decisionbook.chapters.wang.readings import PRINTED, USUAL
from decisionbook.runtime.seeds import derive_seed

_WEIGHTS, _TRIALS = (1.7, 1.71, 1.72, 1.73, 1.74), 24


def delay_rate(w_plus: float) -> float:
    """The winner's mean rate in Hz, on seeds that the chapter does not use."""
    network, seed = PRINTED.replace(w_plus=w_plus), derive_seed(0, "search")
    responses = protocols.delayed_responses(network, _TRIALS, seed)
    return protocols.mean_rates(responses, 1.5, 3)[:, 0].mean()


def best_residual() -> float:
    """The targets' input in Hz that comes nearest to the published saddle at zero coherence."""

    def miss(residual: float) -> float:
        return np.sum(np.log(saddle_times(residual) / published.SADDLE_TIMES) ** 2)

    return minimize_scalar(miss, bounds=(0, 10)).x


def main() -> None:
    rates = {weight: delay_rate(weight) for weight in _WEIGHTS}
    for weight, rate in rates.items():
        print(f"w+ = {weight:.2f}: {rate:.1f} Hz in the delay")
    best = np.interp(published.DELAY_RATES[USUAL], list(rates.values()), list(rates))
    print(f"Wang 2002: w+ = {best:.3f}. Wong et al. 2007: a residual of {best_residual():.1f} Hz.")


if __name__ == "__main__":
    main()
