"""A notebook run in this process, so that tests can look at its variables and figures."""

import re
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass, field
from io import StringIO
from unittest.mock import patch

import matplotlib as mpl
import nbformat

from decisionbook.analysis.plotting import style
from decisionbook.report import showing
from decisionbook.report.book import METADATA_KEY, book_source
from decisionbook.report.plotted import plotted_table
from decisionbook.runtime.cache import in_a_chapter
from decisionbook.runtime.results import where


@dataclass
class Page:
    """What some cells showed."""

    figures: dict = field(default_factory=dict)  # by label
    prose: list = field(default_factory=list)  # computed Markdown, captions too
    said: dict = field(default_factory=dict)  # by label: a figure's caption, and what follows it
    others: list = field(default_factory=list)  # tables, prints and checks, as plain text


def plotted(page, label, **which):
    """The points of a figure that lie in this `panel` or `series`."""
    return where(plotted_table(page.figures[label]), **which)[["x", "y"]].to_numpy()


class Student:
    """Runs a chapter's cells in one namespace, `names`, as one kernel would."""

    def __init__(self, chapter):
        self.cells = nbformat.read(book_source() / "book" / f"{chapter}.ipynb", 4).cells
        self.names = {}

    def tagged(self, tag):
        return [cell.source for cell in self.cells if tag in cell.metadata.get("tags", [])]

    def run_all(self, skipping=None, **parameters):
        """`skipping` is a tag."""
        sources = []
        for cell in self.cells:
            tags = cell.metadata.get("tags", [])
            if cell.cell_type == "code" and skipping not in tags:
                sources.append(cell.source)
            if "parameters" in tags:
                sources += [f"{name} = {value!r}" for name, value in parameters.items()]
        return self.run(*sources)

    def set_up(self):
        """Only as far as the imports, which is all that an exercise may need."""
        self.run(*[cell.source for cell in self.cells if cell.cell_type == "code"][1:3])
        return self

    def run(self, *sources):
        page = Page()
        with _as_in_a_notebook(page), redirect_stdout(StringIO()) as printed:
            for source in sources:
                exec(source, self.names)
        page.others.append(printed.getvalue())
        return page

    def cell_of(self, label):
        (source,) = (cell.source for cell in self.cells if f'figure, "{label}"' in cell.source)
        return source

    def draw(self, label):
        """The variables that this figure's cell leaves."""
        self.run(self.cell_of(label))
        return dict(self.names)

    def edit(self, old, new, label):
        """What a figure's cell shows, after just one cell has been edited and run."""
        (cell,) = (c.source for c in self.cells if c.cell_type == "code" and old in c.source)
        edited, drawing = cell.replace(old, new), self.cell_of(label)
        before = dict(self.names)
        try:
            return self.run(edited) if cell == drawing else self.run(edited, drawing)
        finally:
            self.names.update(before)

    def solution(self, number):
        """The code of an exercise's solution, counting from 1."""
        return "\n".join(
            re.findall(r"```python\n(.*?)```", self.tagged("solution")[number - 1], re.S)
        )

    def answer(self, number, code):
        """What an exercise's check says, with this code in the place of the student's."""
        question, start, check = self.tagged("exercise")[number - 1].partition(
            "with notebook.checking"
        )
        return "\n".join(self.run(question, code, start + check).others)


@contextmanager
def _as_in_a_notebook(page):
    drawn = []

    def png(figure):
        drawn.append(figure)
        return b""

    def display(data, raw, metadata=None):
        if "image/png" in data:
            page.figures[metadata[METADATA_KEY]["figure"]] = drawn.pop()
        elif "text/markdown" in data:
            page.prose.append(data["text/markdown"])
            if page.figures:
                label = list(page.figures)[-1]
                page.said[label] = " ".join([page.said.get(label, ""), *page.prose[-1].split()])
        else:
            page.others.append(data["text/plain"])

    with (
        mpl.rc_context(),
        in_a_chapter(),
        patch.object(showing, "display", display),
        patch.object(style, "png", png),
    ):
        mpl.use("agg")
        style.use()
        yield
