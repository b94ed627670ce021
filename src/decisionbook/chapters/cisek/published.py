"""The outcome of the walk in the supplement to Cisek (2006), and its Table S1."""

import pandas as pd

SIMULATIONS, SUCCESSES, DEAD_ENDS = 10_000, 5719, 11
DECISION_LEVEL = 0.75  # the PMd3 activity that Cisek's 2007 review calls a decision

TABLE_S1 = pd.DataFrame(
    [
        ("alpha", "α", 3.00, 0.12, 5.90),
        ("beta", "β", 2.00, 0.50, 3.82),
        ("gamma", "γ", 6.00, 0.25, 10.69),
        ("kappa", "κ", 1.75, 0.53, 4.91),
        ("rho", "ρ", 0.25, 0.018, 0.52),
        ("sigma", "σ", 0.10, 0.057, 0.66),
        ("omega", "ω", 0.50, 0.011, 0.95),
        ("w", "w", 0.20, 0.06, 0.61),
        ("w_ppc", "w PPC", 0.40, 0.12, 0.86),
        ("w_pfc", "w PFC", 0.15, 0.051, 0.54),
    ],
    columns=["parameter", "symbol", "start", "low", "high"],
).set_index("parameter")
