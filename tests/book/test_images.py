"""Check 4: every figure, drawn from stored numbers, looks as it did."""

from functools import partial

import pytest

from tests.book import baselines, chapters

pytestmark = pytest.mark.slow


def case(paper, name):
    compare = pytest.mark.mpl_image_compare(
        baseline_dir=str(baselines.FOLDER / paper),
        filename=f"{name}.png",
        savefig_kwargs=dict(chapters.IMAGE_OPTIONS),
        style="default",
        deterministic=False,
        tolerance=0.5,  # RMS, of 255; one changed word of a label is over it
    )
    return pytest.param(paper, name, marks=compare)


@pytest.mark.parametrize(("paper", "name"), [case(*at) for at in chapters.every(chapters.figures)])
def test_figure_matches_its_image(paper, name, request):
    if not request.config.getoption("--mpl"):
        pytest.skip("images are compared only with --mpl")
    return chapters.feed(chapters.figures(paper)[name], partial(baselines.stored_results, paper))
