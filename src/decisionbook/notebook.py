"""The few helpers with which a chapter's notebook shows its text, figures and exercises."""

from decisionbook.analysis.plotting.style import letter, shared_legend
from decisionbook.report.exercises import checking, compare
from decisionbook.report.opening import begin, name_of
from decisionbook.report.showing import (
    caption,
    say,
    show_figure,
    show_originals,
    show_parameters,
    show_references,
    show_source,
    show_table,
)
from decisionbook.runtime.parallel import in_parallel

__all__ = [
    "begin",
    "caption",
    "checking",
    "compare",
    "in_parallel",
    "letter",
    "name_of",
    "say",
    "shared_legend",
    "show_figure",
    "show_originals",
    "show_parameters",
    "show_references",
    "show_source",
    "show_table",
]
