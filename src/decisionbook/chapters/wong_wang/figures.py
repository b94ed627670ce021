"""The figures of the notebook of verdicts. `name` is that of the model in the printed one's place."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import (
    GREY,
    MONKEY,
)
from decisionbook.chapters.wong_wang import published
from decisionbook.chapters.wong_wang.claims.report import epoch_slopes
from decisionbook.chapters.wong_wang.measures import EPOCH, MEMORY_TASK
from decisionbook.chapters.wong_wang.readings import PRINTED_NAME
from decisionbook.chapters.wong_wang.results import (
    Basins,
    Memory,
)
from decisionbook.runtime.results import where
from decisionbook.trials.tasks import LEVELS


def _labels(name: str) -> dict[str, str]:
    return {"printed": name, "wong2006": "2006 appendix"}


@style.styled
def basin_areas(basins: Basins, name: str = PRINTED_NAME) -> Figure:
    figure, ax = style.panels(height=3.0)
    for (reading, label), marker in zip(_labels(name).items(), "os", strict=True):
        rows = where(basins.areas, reading=reading)
        ax.plot(100 * rows["coherence"], 100 * rows["area"], marker=marker, label=label)
    ax.set(xlabel="Coherence (%)", ylabel="Correct basin (% of the plane)")
    ax.legend()
    return figure


@style.styled
def delayed_neurons(memory: Memory, name: str = PRINTED_NAME) -> Figure:
    figure, (*courses, winner, loser) = style.mosaic("ab;cd", height=6.0)
    monkeys = published.monkey_delay_rates().groupby("monkey")
    for ax, (_, rates) in zip(courses, monkeys, strict=True):
        ax.axvspan(0, MEMORY_TASK.duration, color=GREY, alpha=0.15, lw=0)
        for level, colour in zip(LEVELS, style.shades(len(LEVELS)), strict=True):
            chosen, other = (where(rates, coherence=level, choice=c) for c in ("in", "out"))
            ax.plot(chosen["time"], chosen["rate"], color=colour, label=style.percent(level))
            away = f"_{style.percent(level)}, the other side chosen"
            ax.plot(other["time"], other["rate"], color=colour, ls=":", lw=1.2, label=away)
        ax.set(xlabel="Time from motion onset (s)", ylabel="Rate (Hz)")
        ax.set(xlim=(-0.2, 2), ylim=(0, 60))
    courses[0].legend(title="Coherence", ncols=3, loc="lower center", columnspacing=1)
    _draw_slopes(winner, memory, "winner", "in", name)
    _draw_slopes(loser, memory, "loser", "out", name)
    winner.legend()
    titles = (f"Monkey {who}, {rates['neurons'].max()} neurons" for who, rates in monkeys)
    style.letter((*courses, winner, loser), *titles, "The chosen side", "The other side")
    return figure


def _draw_slopes(ax: Axes, memory: Memory, pool: str, choice: str, name: str) -> None:
    theirs = where(published.monkey_delay_slopes(), choice=choice)
    epochs, reach = theirs["epoch"], theirs["high"] - theirs["slope"]
    middles = epochs + EPOCH / 2
    ax.axhline(0, color=GREY, lw=0.8, label="_no slope")
    for (reading, label), marks in zip(_labels(name).items(), ("o-", "D--"), strict=True):
        ax.plot(middles, epoch_slopes(memory, reading, pool).mean()[epochs], marks, label=label)
    ax.errorbar(middles, theirs["slope"], reach, fmt="s", color=MONKEY, label="both monkeys")
    ax.set_xticks(middles, [f"{start:g}-{start + EPOCH:g}" for start in epochs])
    ax.set(xlabel="Epoch (s)", ylabel="Slope (Hz per 100% coherence)")
