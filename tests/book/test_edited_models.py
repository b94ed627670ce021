"""An edit to any of the five models changes what its studies' probes give."""

import pytest

from tests.book.sabotage import PACKAGE, Copy

pytestmark = pytest.mark.audit


@pytest.mark.parametrize(
    ("study", "file", "old", "new"),
    [
        # A helper of the kernel, whose edit no cache of machine code may hide.
        ("wong-wang-memory", "runtime/kernels/vector_random.py", "float32(-2)", "float32(-2.5)"),
        ("wang-reversal", "models/wang/parameters.py", "0.165, 0.13]", "0.165, 0.1301]"),
        (
            "sharma-nulls",
            "models/sharma/reference.py",
            "offset - context",
            "offset + 0.1 - context",
        ),
        ("cisek-gates", "models/cisek/kernel.py", "float32(2.25)", "float32(2.5)"),
        ("saxe-grid", "models/saxe/training.py", "p.start_scale *", "1.5 * p.start_scale *"),
    ],
)
def test_an_edit_to_each_model_moves_its_numbers(tmp_path, study, file, old, new):
    copy = Copy(tmp_path / "project")
    copy.edit(f"{PACKAGE}/{file}", old, new)
    assert "it is stale: its probe has moved" in copy.command(f"study {study} --verify", 1)
