"""Values from Wang (2002), and from Wong, Huk, Shadlen & Wang (2007)."""

ALPHA, BETA = 0.084, 1.6  # Wang's Fig. 5B, reaction-time task
DECISION_TIMES = {0.032: 0.71, 0.512: 0.36}  # s, read by eye off the same figure
DELAY_RATES = {1.7: 20, 1.8: 40}  # Hz, by w+: the caption of Fig. 7B
STRONG_ALPHA = 0.156  # with w+ = 1.8: the same caption
REVERSED_AT_ONCE, REVERSED_LATE = 0.28, 0.72  # choices of the first direction: the text on Fig. 8A
# Percent choices of the first direction, read off Fig. 8 by a model's eye, to about 2 points.
BY_REVERSAL_TIME = {0: 28, 0.1: 32, 0.2: 37, 0.4: 50, 0.6: 60, 0.8: 66, 1: 67, 1.2: 69, 1.4: 71}
BY_REVERSED_STRENGTH = {0.064: 72, 0.128: 69, 0.256: 67, 0.512: 60, 0.66: 55, 0.72: 25, 1: 0}

# Wong et al. at 12.8% coherence: a pulse's sign, percent correct, and mean reaction time in ms.
PULSE_EFFECTS = {0: (95.2, 746), 1: (97.1, 714), -1: (88.7, 783)}
MEAN_SHIFT = 1.6  # % coherence
SADDLE_TIMES = (0.079, 0.175)  # s: stable and unstable, at zero coherence (Fig. 4C)
BIASED_SADDLE_TIMES = (0.077, 0.159)  # the same at 12.8% (Fig. 4D)
