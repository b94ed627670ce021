"""The chapter's verdicts, on the report and on the paper that it set out to reproduce."""

from decisionbook.chapters.wong_wang.claims.main_text import ww10, ww11, ww12
from decisionbook.chapters.wong_wang.claims.report import (
    ww1,
    ww2,
    ww3,
    ww4,
    ww5,
    ww6,
    ww7,
    ww8,
    ww9,
)
from decisionbook.chapters.wong_wang.results import (
    Basins,
    Behaviour,
    Bifurcations,
    MainText,
    Memory,
    Planes,
)
from decisionbook.report.claims import Claim, Departure

DEPARTURES = (
    Departure(
        "Eq. 5 has a second equals sign, after τ.",
        "τ dI/dt = −(I − I₀) + η √τ σ, as in Wong et al. 2007.",
        "As printed it is not an equation.",
    ),
    Departure(
        "Euler steps for the noise.",
        "The fast back end updates the noise exactly; Brian2 takes Euler steps.",
        "Its SD is then σ/√2 at any step. Euler steps of 0.1 ms make it 1.3% larger.",
    ),
    Departure(
        "A pool wins when its rate passes 15 Hz, and no smoothing is named.",
        "Every claim is judged as printed on unsmoothed rates. The reconstruction and "
        "Figure 3 take the mean over the last 50 ms, as Wong & Wang 2006 do.",
        "The first crossing of an unsmoothed noisy rate depends on the time step. But the window's "
        "lag changes the outcome of WW8, so it counts as a change.",
    ),
    Departure(
        "Gives no starting state and no longest trial.",
        "Trials start at the resting fixed point, with 0.5 s of noise before the motion. They are "
        "undecided after 4 s.",
        "The Wang lab's own scripts of the 2006 model (xjwanglab/wong-wang-2006 on GitHub) run 0.5 s "
        "of noise first in MATLAB, and 1 s in Python, and that paper's Fig. 2 draws half a second. "
        "So it counts as printed.",
    ),
    Departure(
        "Fig. 7b averages ten trials, and does not say which.",
        "All trials that the favoured pool won, with a straight line fitted to each epoch.",
        "Mixing winners and losers would measure accuracy instead of rate.",
    ),
    Departure(
        "The main model of 2006 has a background current of 0.2346 nA.",
        "Its reconstruction, `wong2006-ampa`, has 0.35268 nA. That is a tuned value.",
        "As printed the circuit is silent. Public programs of this model use about 0.35, and this "
        "value, which one of them lists, gives the published bifurcations.",
    ),
    Departure(
        "Its rate function is in a supplement, which we could not obtain.",
        "a = 239,400 J + 270, b = 97,000 J + 108 and d = 0.154 − 30 J, where J is the strength of "
        "AMPA within a pool. AMPA between the pools is left out.",
        "Public programs give these forms. The term left out is a fifteenth as strong.",
    ),
)


def assess(
    behaviour: Behaviour,
    planes: Planes,
    bifurcations: Bifurcations,
    basins: Basins,
    memory: Memory,
    main_text: MainText,
) -> list[Claim]:
    return [
        ww1(planes),
        ww2(planes),
        ww3(behaviour),
        ww4(behaviour),
        ww5(behaviour),
        ww6(bifurcations),
        ww7(memory),
        ww8(memory),
        ww9(basins),
        ww10(main_text),
        ww11(behaviour),
        ww12(behaviour),
    ]
