"""What users stored still opens, whole. Each folder has files as that format's release wrote them."""

import gzip
import json
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from matplotlib.figure import Figure

from decisionbook import load_fit, read_trials, simulate
from decisionbook.cli import main
from decisionbook.report.book import book_source
from decisionbook.report.plotted import plotted_table
from decisionbook.report.records import list_claims
from tests.book.running import Student

STORED = Path(__file__).parent


@pytest.mark.parametrize(
    ("file", "options"),
    [("1/trials.csv", {}), ("3/samples.csv", {"samples": "sample_?", "sample_duration": 0.15})],
)
def test_a_trial_table_is_read_whole(file, options):
    stored = pd.read_csv(STORED / file)
    read = read_trials(STORED / file, **options)[list(stored)]
    pd.testing.assert_frame_equal(read.astype(float), stored.astype(float))


@pytest.mark.parametrize("version", "123")
def test_a_build_still_gives_each_field_of_stored_claims(version):
    (stored,) = json.loads((STORED / version / "claims.json").read_bytes())
    assert stored.keys() <= list_claims(book_source())[0].keys()


def test_a_new_table_of_fits_has_every_column_of_a_stored_one(tmp_path):
    out = tmp_path / "fits.csv"
    with pytest.raises(SystemExit, match="0"):
        main(["fit", str(STORED / "1/trials.csv"), "--model", "ddm", "--out", str(out)])
    assert set(pd.read_csv(STORED / "2/fits.csv")) <= set(pd.read_csv(out))


def test_a_figures_data_has_the_columns_of_a_stored_one():
    figure = Figure()
    figure.subplots().plot([0, 1], [2, 3])
    assert list(plotted_table(figure))[:4] == list(pd.read_csv(STORED / "4/figure.csv"))


def test_a_saved_fit_opens_whole_and_runs():
    stored = json.loads((STORED / "5/fit.json").read_bytes())
    fitted = load_fit(STORED / "5/fit.json")
    for name in ("parameters", "bic", "committed", "notes", "warnings", "source"):
        assert getattr(fitted, name) == stored[name]
    assert fitted.predictions()["trials"].sum() == 44
    assert fitted.as_parameters("slow").sigma == stored["parameters"]["sigma[slow]"]
    assert simulate(fitted, condition="slow", coherence=0.5)["correct"].mean() > 0.9


@pytest.mark.slow
def test_a_copied_lesson_draws_every_figure():
    student = Student("wong-wang")
    stored = gzip.decompress((STORED / "4/wong-wang.ipynb.gz").read_bytes())
    student.cells = nbformat.reads(stored.decode(), 4).cells
    figures = student.run_all(profile="quick").figures
    assert {f"ww-fig{number}" for number in range(1, 8)} <= set(figures)
