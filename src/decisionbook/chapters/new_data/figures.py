"""The chapter's figures."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.analysis.plotting.style import BLUE, GREEN, GREY, INK, ORANGE, OURS, PURPLE, RED
from decisionbook.chapters.new_data import criteria, payoffs, scores
from decisionbook.chapters.new_data.results import Rewards, Tokens
from decisionbook.chapters.new_data.scores import KINDS, NAMES
from decisionbook.models.tokens import observer, task
from decisionbook.models.tokens.deciders import TIME
from decisionbook.runtime.results import where

_KIND_COLOURS = dict(zip(KINDS, (GREEN, GREY, BLUE, ORANGE), strict=True))
_FEEDS = {"lead": ("fed the lead", BLUE), "jumps": ("fed each jump", ORANGE)}
_UNITS = {
    "ideal": "Chance",
    "integrator": "Token·s",
    "gating": "Token·s",
    "wong-wang": "Hz",
    "urgency": "Hz",
}
_LEVEL_UNTIL = 7 * task.INTERVAL  # s: from the sixth token to the seventh, neither side leads
_PEOPLE = {"color": INK, "fmt": "s", "ms": 4, "elinewidth": 1, "label": "held-out people"}


@style.styled
def kinds() -> Figure:
    figure, ax = style.panels(height=2.9)
    for kind, colour in _KIND_COLOURS.items():
        jumps = task.draw_jumps(np.array([kind]), 0)[0]
        leads = np.append(0, (jumps * np.sign(jumps.sum())).cumsum())
        chance = observer.chance_of_right(np.arange(len(leads)), leads)
        ax.plot(
            task.INTERVAL * np.arange(len(leads)),
            100 * chance,
            "o-",
            ms=3,
            color=colour,
            label=kind,
        )
    ax.set(xlabel="Time (s)", ylabel="Chance of the answer (%)")
    style.shared_legend(figure)
    return figure


@style.styled
def predictions(tokens: Tokens) -> Figure:
    figure, axes = style.panels(2, len(tokens.traces), height=5.2, sharex=True, sharey="row")
    for row, measure, scale in zip(axes, scores.MEASURES, (1, 100), strict=True):
        people = scores.by_kind(measure)
        for ax, model in zip(row, tokens.traces, strict=True):
            ax.errorbar(KINDS, scale * people.mean, scale * people.reach, **_PEOPLE)
            for feed, rows in where(tokens.by_kind, model=model, block="both").groupby("feed"):
                (label, colour), values = _FEEDS[feed], rows.set_index("kind").loc[KINDS, measure]
                face = colour if rows["entry"].all() else "white"
                places = np.arange(len(KINDS)) + (0.25 if feed == "lead" else -0.25)
                (marks,) = ax.plot(places, scale * values, "o", color=colour, mfc=face, ms=4.5)
                marks.set(label=f"_{label}" + ", the entry" * bool(rows["entry"].all()))
            ax.tick_params(axis="x", rotation=90)
    for label, colour in _FEEDS.values():
        axes[0, 0].errorbar([], [], fmt="o", color=colour, label=label)
    for ax, model in zip(axes[0], tokens.traces, strict=True):
        ax.set_title(NAMES[model].replace(" ", "\n", 1), size=9)
    axes[0, 0].set(xlim=(-0.7, len(KINDS) - 0.3), ylabel="Decision time (s)")
    axes[1, 0].set(ylabel="Correct (%)")
    style.shared_legend(figure)
    return figure


@style.styled
def memory(tokens: Tokens) -> Figure:
    figure, axes = style.panels(2, 4, height=4.6)
    shown = TIME <= _LEVEL_UNTIL + 2 * task.INTERVAL
    for ax, (model, traces) in zip(axes.flat, tokens.traces.items(), strict=False):
        ax.axhline(0, color=GREY, lw=0.8, label="_no preference")
        ax.axvspan(_LEVEL_UNTIL - task.INTERVAL, _LEVEL_UNTIL, color=GREY, alpha=0.2, lw=0)
        for kind, trace in zip(KINDS[2:], traces, strict=True):
            ax.plot(TIME[shown], trace[shown], color=_KIND_COLOURS[kind], label=kind)
        feed = where(tokens.by_kind, model=model, entry=True)["feed"].iloc[0]
        ax.set_title(f"{NAMES[model].replace('with', '+')}\n{_FEEDS[feed][0]}", size=8)
        ax.set(xlabel="Time (s)", ylabel=_UNITS.get(model, "Activity"))
    axes[-1, -1].axis("off")
    axes[-1, -1].legend(*style.legend_entries(figure), loc="center")
    return figure


@style.styled
def blocks(tokens: Tokens) -> Figure:
    figure, axes = style.panels(1, 2, height=2.8, sharey=True)
    people, names = scores.peoples_slowing(), [NAMES[model] for model in tokens.traces]
    found = np.array([scores.slowing(tokens, model) for model in tokens.traces])
    labels = {"Slow minus fast: time (ms)": 1000, "Slow minus fast: correct (points)": 100}
    for n, (ax, (label, scale)) in enumerate(zip(axes, labels.items(), strict=True)):
        ends = scale * (people.mean[n] + people.reach[n] * np.array([-1, 1]))
        ax.axvspan(*ends, color=GREY, alpha=0.25, lw=0, label="held-out people, 95% interval")
        ax.axvline(0, color=INK, lw=0.8, label="_no difference")
        ax.plot(scale * found[:, n], names, "o", color=OURS, label="_models")
        ax.set(xlabel=label, ylim=(len(names) - 0.5, -0.5))
    style.shared_legend(figure)
    return figure


@style.styled
def shifted(rewards: Rewards) -> Figure:
    models = [name for name in rewards.curves if name != "indifferent"]
    figure, axes = style.panels(1, len(models), height=3.4, sharey=True)
    observed = payoffs.people()[0]
    sides = {"left pays more": ORANGE, "equal rewards": INK, "right pays more": BLUE}
    for ax, model in zip(axes, models, strict=True):
        for row, (label, colour) in enumerate(sides.items()):
            people, ours = (
                scores.split(100 * c[:, row]) for c in (observed, rewards.curves[model])
            )
            look = _PEOPLE | {"color": colour, "label": label}
            ax.errorbar(payoffs.PIXELS, people.mean, people.reach, **look)
            ax.plot(payoffs.PIXELS, ours.mean, color=colour, lw=1.2, label=f"_model, {label}")
        ax.set_title(f"{NAMES[model]}\npayoff ratio {rewards.ratios[model]:.3g}", size=9)
        ax.set(xlabel="Displacement (pixels)", xticks=payoffs.PIXELS, ylim=(-2, 102))
    axes[0].set(ylabel="Rightward choices (%)")
    style.shared_legend(figure)
    return figure


@style.styled
def overall(tokens: Tokens, rewards: Rewards) -> Figure:
    table = scores.overall(tokens, rewards)
    figure, axes = style.panels(1, table.shape[1], height=4.2, sharey=True, sharex=True)
    for ax, (name, column) in zip(axes, table.items(), strict=True):
        _draw_scores(ax, column.to_numpy())
        ax.set_title(str(name).replace(": ", ":\n"), size=9)
    axes[0].set_yticks(range(len(table)), table.index)
    axes[0].set(ylim=(len(table) - 0.5, -0.5))
    figure.supxlabel("Error, in units of the data's own noise (lower is better)", size=9.5)
    return figure


def _draw_scores(ax: Axes, values: np.ndarray) -> None:
    ax.axvspan(0, 1, color=GREY, alpha=0.25, lw=0)
    ax.axvline(criteria.GOOD_SCORE, color=INK, lw=0.8, ls="--", label="_criterion")
    rows = np.flatnonzero(np.isfinite(values))
    colours = [OURS if criteria.predicts(value) else RED for value in values[rows]]
    bars = ax.barh(rows, values[rows], 0.6, color=[*colours[:-1], PURPLE], label="_error")
    ax.bar_label(bars, fmt="%.1f", size=8, padding=2, bbox={"fc": "white", "lw": 0, "pad": 0.5})
    ax.margins(x=0.3)
