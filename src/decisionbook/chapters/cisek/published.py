"""The outcome of the walk in the supplement to Cisek (2006), and its Table S1."""

from decisionbook.literature import published

SIMULATIONS, SUCCESSES, DEAD_ENDS = 10_000, 5719, 11
DECISION_LEVEL = 0.75  # the PMd3 activity that Cisek's 2007 review calls a decision

TABLE_S1 = published("cisek2006-table-s1").set_index("parameter")
