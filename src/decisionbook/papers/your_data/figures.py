"""The chapter's figures."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from decisionbook.fitting import drawing
from decisionbook.papers.your_data.experiments import MODELS, TRUTH
from decisionbook.report import style
from decisionbook.report.style import GREY, OURS
from decisionbook.runtime.results import Results


def _part(results: Results, prefix: str) -> Results:
    return {
        key.removeprefix(prefix): value for key, value in results.items() if key.startswith(prefix)
    }


@style.styled
def means(fits: Results) -> Figure:
    return drawing.means({name: _part(fits, f"{name}:") for name in MODELS})


@style.styled
def distributions(fits: Results) -> Figure:
    return drawing.distributions({name: _part(fits, f"{name}:") for name in MODELS})


@style.styled
def plane(fits: Results) -> Figure:
    return drawing.plane(_part(fits, "note_"))


@style.styled
def recovered(recovery: Results) -> Figure:
    figure, axes = style.panels(2, 3, height=5.2)
    for ax, name, (truth, value, low, high) in zip(
        axes.flat, TRUTH, np.exp(recovery["each_fit"]).T, strict=True
    ):
        ax.errorbar(
            truth, value, np.abs([value - low, high - value]), fmt="o", color=OURS, elinewidth=1
        )
        ax.plot(np.sort(truth), np.sort(truth), color=GREY)
        ax.set(
            title=name,
            xlabel="True",
            ylabel="Fitted",
            yscale="log",
            ylim=(TRUTH[name] / 4, 4 * TRUTH[name]),
        )
        ax.set_yticks(TRUTH[name] * np.array([0.25, 0.5, 1, 2, 4]))
        ax.yaxis.set(major_formatter=StrMethodFormatter("{x:.3g}"), minor_formatter=NullFormatter())
    return figure
