"""An edit to any model moves the numbers that `check` holds."""

from functools import partial

import pytest

from tests.book.sabotage import PACKAGE

pytestmark = pytest.mark.slow
audited = partial(pytest.param, marks=pytest.mark.audit)

# What `check` does for one experiment, since an edit makes it recompute a whole chapter.
ONE_EXPERIMENT = """
import sys
from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter
from decisionbook.checking.rerun import Rerun
from decisionbook.runtime.run import Run
sys.exit("; ".join(Rerun(Baseline(Chapter(sys.argv[1])), Run(), {}).moved(sys.argv[2])) or 0)
"""


@pytest.mark.parametrize(
    ("chapter", "experiment", "file", "old", "new"),
    [
        audited("wong-wang", "ramps", "wong_wang/parameters.py", "(0.3297,", "(0.3300,"),
        # A helper of the kernel, whose edit no cache of machine code may hide.
        (
            "wong-wang",
            "ramps",
            "../runtime/kernels/vector_random.py",
            "float32(-2)",
            "float32(-2.5)",
        ),
        audited("wong-wang", "basins", "../analysis/phase_plane.py", "k3 + k4", "k3 - k4"),
        ("wang", "paths", "wang/parameters.py", "0.165, 0.13]", "0.165, 0.131]"),
        (
            "sharma",
            "trajectories",
            "sharma/reference.py",
            "offset - context) *",
            "offset + 0.1 - context) *",
        ),
        ("cisek", "examples", "cisek/kernel.py", "float32(2.25)", "float32(2.5)"),
        ("saxe", "mixed_training", "saxe/training.py", "p.start_scale *", "1.5 * p.start_scale *"),
    ],
)
def test_an_edit_to_each_model_moves_its_numbers(copy, chapter, experiment, file, old, new):
    copy.edit(f"{PACKAGE}/models/{file}", old, new)
    assert "values moved" in copy.fails("-c", ONE_EXPERIMENT, chapter, experiment)
