"""Values from Wang (2002), and from Wong, Huk, Shadlen & Wang (2007)."""

ALPHA, BETA = 0.084, 1.6  # Wang's Fig. 5B, reaction-time task
DECISION_TIMES = {0.032: 0.71, 0.512: 0.36}  # s, read by eye off the same figure
DELAY_RATES = {1.7: 20, 1.8: 42}  # Hz, by w+

# Wong et al. at 12.8% coherence: a pulse's sign, percent correct, and mean reaction time in ms.
PULSE_EFFECTS = {0: (95.2, 746), 1: (97.1, 714), -1: (88.7, 783)}
MEAN_SHIFT = 1.6  # % coherence
SADDLE_TIMES = (0.079, 0.175)  # s: stable and unstable, at zero coherence
