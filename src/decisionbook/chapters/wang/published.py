"""Values from Wang (2002), and from Wong, Huk, Shadlen & Wang (2007)."""

ALPHA, BETA = 0.084, 1.6  # Wang's Fig. 5B, reaction-time task
DECISION_TIMES = {0.032: 0.71, 0.512: 0.36}  # s, read by eye off the same figure
EXCESS_MEANS = {1: 0.8, -1: -0.7}  # pool 1's extra input spikes, by choice: the caption of Fig. 3C
EXCESS_SD = 3
# Alpha and beta for 2 s of each stimulus: the text on Fig. 4A.
STIMULUS_FITS = {"usual": (0.092, 1.5), "steady": (0.089, 1.5), "lopsided": (0.087, 1.1)}
# The next three were read off Figs 4B, 6A and 6B by a model's eye.
RAMP_ENDS = {1: (25, 27, 31, 35), -1: (24, 22, 21, 22)}  # Hz at 1 s, by choice, for 3.2 to 25.6%
CORRECT_BY_DURATION = {  # percent, for 3.2 to 51.2%
    0.3: (51, 52, 53, 57, 75),
    0.5: (55, 58, 66, 81, 98),
    0.7: (58, 63, 78, 94, 100),
    1: (59, 71, 87, 98, 100),
}
ALPHA_BY_DURATION = {0.25: 98, 0.3: 63, 0.4: 38, 0.5: 25, 0.7: 15, 1: 10.4, 1.2: 10, 1.5: 9.4}  # %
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
