"""The manual's examples run, and the reference explains every public name."""

import doctest
import inspect
import re
from importlib import import_module
from pathlib import Path

import pytest

import decisionbook
from decisionbook.report.claims import tally
from decisionbook.report.records import list_claims
from decisionbook.runtime.sources import PACKAGE
from decisionbook.site import api_reference
from tests.book.refresh import README_PICTURE, readme_picture

ROOT = Path(__file__).parents[1]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def test_the_readmes_example_prints_what_it_says(capsys):
    example = examples(ROOT / "README.md")[0]
    exec(example, {})
    assert capsys.readouterr().out.splitlines()[-1] == example.rpartition("# ")[2].strip()


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", [p for p in sorted(ROOT.glob("docs/*.md")) if examples(p)], ids=lambda p: p.name
)
def test_the_manuals_examples_run(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples(page)), {})
    assert capsys.readouterr().out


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


REFERENCE = (ROOT / "docs/api.md").read_text(encoding="utf-8")
LISTED = re.findall(r"\{public-names\} (\S+)(.*)", REFERENCE)


def test_the_reference_lists_every_public_name():
    names = [name for module, rest in LISTED for name in rest.split() or [module.split(".")[-1]]]
    assert sorted(names) == sorted(decisionbook.__all__)


@pytest.mark.parametrize("module", sorted({module for module, _ in LISTED}))
def test_the_reference_explains_every_argument(module):
    functions = filter(
        inspect.isfunction, api_reference.public_names(import_module(module)).values()
    )
    unexplained = [
        (function.__name__, name)
        for function in functions
        for name in inspect.signature(function).parameters
        if f"`{name}`" not in REFERENCE and not re.search(rf"\b{name}\b", function.__doc__)
    ]
    assert not unexplained


def test_the_readmes_counts_are_those_of_claims_json():
    rows = re.findall(
        r"^\| [^|]+ \| \d+ \|.*", (ROOT / "README.md").read_text(encoding="utf-8"), re.M
    )
    assert rows == [
        f"| {paper} | {n.claims} | {n.printed} | {n.reconstructed} | {n.tuned} | {n.untestable} |"
        for paper, n in tally(list_claims(ROOT)).items()
    ]


def test_the_readmes_picture_is_the_books():
    assert README_PICTURE.read_bytes() == readme_picture()


def test_every_public_name_exists():
    assert all(getattr(decisionbook, name) for name in decisionbook.__all__)
