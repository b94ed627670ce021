"""The check's own logic, on a toy chapter whose faults can be set."""

from unittest.mock import patch

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output

from decisionbook import InputError
from decisionbook.analysis.plotting import style
from decisionbook.checking.baseline import Baseline, publish
from decisionbook.checking.chapters import Chapter
from decisionbook.checking.outputs import VARIES, read_shown
from decisionbook.checking.page import write_page
from decisionbook.checking.regression import compare_chapter
from decisionbook.checking.rerun import Rerun
from decisionbook.report import showing
from decisionbook.runtime.experiments import experiment
from decisionbook.runtime.results import Result, part
from decisionbook.runtime.rules import Ignored
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import CACHE_VARIABLE, using


class Training(Result):
    amplifies_rounding = True
    first_loss: float = part("")
    weights: np.ndarray = part("", Ignored("amplified"))


class Analysis(Result):
    curve: np.ndarray = part("")
    other: np.ndarray = part("")
    unshown: float = part("")


class Toy(Chapter):
    def __init__(self, folder):
        self.name, self.folder, self.notebooks = "toy", folder, [folder / "toy.ipynb"]
        self.first_loss = self.weight = self.gain = self.unshown = self.unit = self.quoted = 1.0
        self.label, self.cell, self.trained = "ms", 1, "97% right"
        self.shows = {"curve": self.curve, "other": self.other}
        self.experiments = {
            "training": experiment(self.training),
            "analysis": experiment(self.analysis),
        }
        self.figures = dict(self.shows)

    def calls_behind(self, results):
        return ()

    def training(self):
        return Training(first_loss=self.first_loss, weights=self.weight * np.arange(9.0))

    def analysis(self, training=None):
        curve = (training or self.training()).weights / self.gain**-1
        return Analysis(curve=curve, other=np.arange(3.0), unshown=self.unshown)

    def curve(self, analysis):
        figure, ax = style.panels(height=1)
        ax.plot(self.unit * analysis.curve)
        return figure

    def other(self, analysis):
        figure, ax = style.panels(height=1)
        ax.bar(range(3), analysis.other)
        ax.set_title(self.label)
        return figure

    def run_notebook(self, path):
        outputs = []

        def keep(data, raw, metadata=None):
            outputs.append(new_output("display_data", data, metadata=metadata or {}))

        with patch.object(showing, "display", keep):
            analysis = self.experiments["analysis"]()
            for name, draw in self.shows.items():
                showing.show_figure(draw(analysis), name, caption="A line.", alt="It rises.")
            showing.say(f"The curve ends at {self.quoted * analysis.curve[-1]:.4f} exactly.")
            showing.show_table(pd.DataFrame({"count": [self.cell]}))
        printed = [new_output("stream", text=self.trained)]
        varying = new_code_cell(outputs=printed, metadata={"tags": [VARIES]})
        nbformat.write(new_notebook(cells=[new_code_cell(outputs=outputs), varying]), path)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "publisher"))
    chapter = Toy(tmp_path)
    publish(chapter, {name: run() for name, run in chapter.experiments.items()})
    chapter.run_notebook(chapter.notebooks[0])
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "reader"))
    return chapter


def compared(toy, **faults):
    vars(toy).update(faults)
    rerun = Rerun(Baseline(toy), Run(), {})
    with using(stand_ins=rerun.stand_ins(toy.folder / "stand-ins")):
        toy.run_notebook(toy.folder / "now.ipynb")
    return list(compare_chapter(rerun, read_shown(toy.folder / "now.ipynb")))


@pytest.mark.parametrize(
    ("faults", "moved"),
    [
        ({}, []),
        ({"gain": 1.02}, ["curve", "text"]),
        ({"unshown": 2}, ["text"]),
        ({"unit": 1.02}, ["curve"]),  # the same results, drawn otherwise
        ({"label": "s"}, ["other"]),
        ({"quoted": 1.001}, ["text"]),
        ({"cell": 2}, ["text"]),
        ({"trained": "98% right"}, []),
        ({"trained": "97% wrong"}, ["text"]),
        ({"gain": 1.001}, []),  # within its rule, though the text's last digits would differ
        ({"gain": 1.001, "quoted": 1.001}, ["text"]),  # and the page is still held exactly
        ({"weight": 1.5}, []),  # training ended elsewhere, from the same first steps
        ({"weight": 1.5, "gain": 1.02}, ["curve", "text"]),  # its analysis is still held tightly
        ({"weight": 1.5, "first_loss": 2}, ["curve", "text"]),
    ],
)
def test_only_what_moved_is_named(toy, faults, moved):
    assert [each.figure for each in compared(toy, **faults) if each.moved] == moved


def test_a_figure_that_comes_or_goes_has_moved(toy):
    found = compared(toy, shows={"curve": toy.curve, "mine": toy.other})
    assert [each.reasons for each in found[:3]] == [
        (),
        ("other is not shown",),
        ("mine is not in the published book",),
    ]


def test_a_changed_text_is_quoted_as_it_was_and_as_it_is(toy):
    assert compared(toy, quoted=2)[-1].reasons == (
        "“The curve ends at 8.0000 exactly.” is now “The curve ends at 16.0000 exactly.”",
    )


def test_another_matplotlib_is_held_to_the_plotted_values_alone(toy, monkeypatch):
    monkeypatch.setattr("matplotlib.__version__", "9.9")
    found = compared(toy, label="s", unit=1.02)
    assert [each.figure for each in found if each.moved] == ["curve"]


def test_the_shift_is_a_share_of_the_panel(toy):
    assert compared(toy, gain=1.11)[0].shift == pytest.approx(0.1)  # the margins add a tenth


@pytest.mark.parametrize("name", ["baseline/analysis.npz", "toy.ipynb"])
@pytest.mark.parametrize("fault", ["missing", "emptied", "cut", "flipped"])
def test_a_bad_baseline_is_an_error_that_names_it(toy, name, fault):
    path = toy.folder / name
    whole, middle = path.read_bytes(), path.stat().st_size // 3
    flipped = whole[:middle] + bytes(byte ^ 255 for byte in whole[middle:][:150])
    damaged = {"emptied": b"", "cut": whole[:middle], "flipped": flipped + whole[len(flipped) :]}
    path.unlink() if fault == "missing" else path.write_bytes(damaged[fault])
    with pytest.raises(InputError, match=f"{path.name} is (missing|damaged)"):
        Baseline(toy)


def test_the_report_shows_three_pictures_and_keeps_text_as_text(toy, tmp_path):
    write_page(compared(toy, gain=2), {"gain": "<b>"}, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert (page.count("<img"), page.count("<b>"), page.count("&lt;b&gt;")) == (3, 0, 1)
