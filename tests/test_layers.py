"""Imports run one way, and a leading underscore means "this module only"."""

import ast
from graphlib import TopologicalSorter

import pytest

from decisionbook.runtime.sources import PACKAGE, imported_files

MODULES = sorted(PACKAGE.rglob("*.py"))
# From the bottom up. A folder imports only from those before it.
LAYERS = (
    *(
        "errors",
        "runtime",
        "trials",
        "analysis",
        "models",
        "plots",
        "literature",
        "fitting",
        "report",
        "notebook",
        "chapters",
    ),
    *("checking", "site", "teaching", "__init__", "cli", "__main__"),
)
# Documented names of named tuples, and insides of Numba, Brian2 and SciPy that have no other.
FOREIGN = {
    "_fields",
    "_asdict",
    "_replace",
    "_make",
    "_cache",
    "_impl",
    "_globally_running",
    "_network",
    "_fieldnames",
}


def name_of(path):
    return path.relative_to(PACKAGE).with_suffix("").as_posix()


def height(path):
    return next(n for n, layer in enumerate(LAYERS) if f"{name_of(path)}/".startswith(f"{layer}/"))


def upward_imports(importer, modules):
    return [name_of(used) for used in modules if height(used) > height(importer)]


def test_no_module_imports_from_a_layer_above_its_own():
    found = {name_of(module): upward_imports(module, imported_files(module)) for module in MODULES}
    assert {name: used for name, used in found.items() if used} == {}


@pytest.mark.parametrize(
    ("importer", "source"),
    [
        ("models/wang/task.py", "from decisionbook.report import claims"),
        ("fitting/fits.py", "def f():\n    from decisionbook.chapters.wang.readings import WEAK"),
        ("site/source.py", "import decisionbook.cli.book"),
    ],
)
def test_an_upward_import_is_noticed(tmp_path, importer, source):
    (tmp_path / "module.py").write_text(source)
    assert upward_imports(PACKAGE / importer, imported_files(tmp_path / "module.py"))


def test_no_modules_import_each_other():
    imports = {name_of(m): {*map(name_of, imported_files(m))} - {name_of(m)} for m in MODULES}
    assert len(list(TopologicalSorter(imports).static_order())) == len(MODULES)


def borrowed_underscores(source):
    nodes = list(ast.walk(ast.parse(source)))
    own = {node.name for node in nodes if isinstance(node, ast.FunctionDef | ast.ClassDef)}
    stored = (node for node in nodes if isinstance(getattr(node, "ctx", None), ast.Store))
    own |= {ast.unparse(node).removeprefix("self.") for node in stored}
    used = {node.attr for node in nodes if isinstance(node, ast.Attribute)} - own
    used |= {node.name for node in nodes if isinstance(node, ast.alias)}
    return {name for name in used - FOREIGN if name.startswith("_") and not name.endswith("__")}


def test_no_module_uses_anothers_underscore_names():
    found = {name_of(module): borrowed_underscores(module.read_bytes()) for module in MODULES}
    assert {name: used for name, used in found.items() if used} == {}


@pytest.mark.parametrize("source", ["from a import _b", "p._b", "p._b = 1"])
def test_a_borrowed_underscore_is_noticed(source):
    assert borrowed_underscores(source) == {"_b"}
