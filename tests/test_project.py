"""The manual's examples run, and the layers stay apart."""

import doctest
import re
from importlib import import_module
from pathlib import Path

import pytest

import decisionbook
from decisionbook.runtime.sources import PACKAGE, dependencies

ROOT = Path(__file__).parents[1]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(), re.S | re.M)


def test_the_readmes_example_prints_what_it_says(capsys):
    example = examples(ROOT / "README.md")[0]
    exec(example, {})
    assert capsys.readouterr().out.splitlines()[-1] == example.rpartition("# ")[2].strip()


@pytest.mark.parametrize(
    "page", [p for p in sorted(ROOT.glob("docs/*.md")) if examples(p)], ids=lambda p: p.name
)
def test_the_manuals_examples_run(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples(page)), {})
    assert capsys.readouterr().out


@pytest.mark.parametrize("layer", ["analysis", "trials", "runtime"])
def test_shared_layers_import_no_paper(layer):
    used = {path for module in (PACKAGE / layer).glob("*.py") for path in dependencies(module)}
    assert not [path for path in used if PACKAGE / "papers" in path.parents]


# Not pytest's --doctest-modules, which breaks once Brian2 has been imported.
@pytest.mark.parametrize(
    "path",
    [p for p in sorted(PACKAGE.rglob("*.py")) if b">>>" in p.read_bytes()],
    ids=lambda p: p.stem,
)
def test_docstrings_examples_run(path):
    name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    failed, attempted = doctest.testmod(import_module(name.removesuffix(".__init__")))
    assert attempted > failed == 0


def test_the_reference_lists_every_public_function():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in decisionbook.__all__ if not re.search(rf"[ .]{name}\n", page)] == []


def test_every_public_name_exists():
    assert all(getattr(decisionbook, name) for name in decisionbook.__all__)
