"""The report of a fit: one HTML file that needs nothing else."""

from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from jinja2 import Environment
from matplotlib.figure import Figure

from decisionbook.analysis.plotting import style
from decisionbook.analysis.portraits import Portrait, portrait
from decisionbook.fitting import drawing
from decisionbook.fitting.circuit import as_parameters
from decisionbook.fitting.summary import Summary
from decisionbook.models.wong_wang import PhasePlane

_TEMPLATE = Path(__file__).with_name("page.html")
_STRONGEST = 1000  # Hz; a pool's gating has long saturated, and the plane would be slow to draw


def fitted_planes(fit: Summary) -> tuple[Portrait, Portrait]:
    """At the weakest and the strongest coherence of the first condition."""
    label, values = next(iter(fit.details.values.items()))
    sizes = np.abs(fit.details.predictions[label].levels)
    p = as_parameters(values)
    sizes = np.minimum(sizes, (_STRONGEST / (p.mu0 * p.coherence_gain)) ** (1 / p.exponent))
    weakest, strongest = (PhasePlane(p, coherence=size) for size in (sizes.min(), sizes.max()))
    return portrait(weakest), portrait(strongest)


def _figures(fit: Summary) -> Iterator[tuple[str, Figure]]:
    details = fit.details
    for label, predicted in details.predictions.items():
        where, fits = f" For {label}." if label else "", {fit.model: predicted}
        if label in details.weights:
            yield (
                f"Each sample's weight on the choice, with 95% intervals, and the fit's.{where}",
                drawing.weights(fit.model, details.weights[label]),
            )
        yield (
            f"The trials, with 95% intervals on their choices, and the fit.{where}",
            drawing.curves(fits, details.sided, sampled=bool(details.weights)),
        )
        if details.timed:
            yield (
                f"Reaction times by coherence, and the fit with its lapses.{where}",
                drawing.distributions(fits, details.sided),
            )
    if fit.model == "wong-wang" and not details.weights:
        where = f" For {first}." if (first := next(iter(details.values))) else ""
        yield (
            f"The fitted circuit's phase plane at stimulus onset.{where}",
            drawing.plane(*fitted_planes(fit)),
        )


def as_page(
    fits: Mapping[str, Summary], remarks: Mapping[str, Sequence[str]] | None = None
) -> bytes:
    """A section for each fit, under its title. `remarks` are by title too; one may have no fit."""
    template = Environment(autoescape=True).from_string(_TEMPLATE.read_text(encoding="utf-8"))
    pictures = {
        title: [(words, b64encode(style.png(each)).decode()) for words, each in _figures(fit)]
        for title, fit in fits.items()
    }
    titles = list({**(remarks or {}), **fits})
    page = template.render(titles=titles, fits=fits, pictures=pictures, remarks=remarks or {})
    return page.encode(errors="replace")
