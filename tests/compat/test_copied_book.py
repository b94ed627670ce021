"""The whole book, as users copied it from each release (less its outputs), still builds."""

import ast
import json
import re
import tarfile
from inspect import ismodule, signature
from pathlib import Path

import pytest

from decisionbook import build

pytestmark = pytest.mark.slow

# The later ones run at the paper's scale, since they can share today's results through the cache.
PROFILES = {"cd55dc2": "quick", "5a19c16": "paper", "432acf9": "paper"}


def copy_of(release, folder):
    with tarfile.open(Path(__file__).with_name(f"book-{release}.tar.gz")) as archive:
        archive.extractall(folder, filter="data")
    return folder


def dead_links(site):
    """Those to a page or an anchor of the site that is not there."""
    pages = {page: page.read_text(encoding="utf-8") for page in site.rglob("*.html")}
    anchors = {page: set(re.findall(r'id="([^"]+)"', text)) for page, text in pages.items()}
    return [
        (page.name, target, anchor)
        for page in (site / "index.html", *site.glob("book/*.html"))
        for target, anchor in re.findall(r'<a [^>]*href="([\w./-]*)#([\w-]+)"', pages[page])
        if anchor not in anchors[(page.parent / target).resolve() if target else page]
    ]


def calls_into_the_package(notebook):
    """Each `module.name` in a notebook's code, as its object; and its call, if it is called."""
    cells = json.loads(notebook.read_bytes())["cells"]
    tree = ast.parse("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"))
    imports = [n for n in ast.walk(tree) if isinstance(n, ast.Import | ast.ImportFrom)]
    names = {}
    exec("\n".join(map(ast.unparse, imports)), names)
    calls = {node.func: node for node in ast.walk(tree) if isinstance(node, ast.Call)}
    for node in ast.walk(tree):
        match node:
            case ast.Attribute(value=ast.Name(id=owner)) if ismodule(module := names.get(owner)):
                if module.__name__.startswith("decisionbook"):
                    yield getattr(module, node.attr), calls.get(node)


@pytest.mark.parametrize("release", PROFILES)
def test_every_name_that_a_notebook_uses_exists_and_takes_its_arguments(release, tmp_path):
    notebooks = copy_of(release, tmp_path).glob("book/*.ipynb")
    used = [each for notebook in notebooks for each in calls_into_the_package(notebook)]
    assert len(used) > 150
    for function, call in used:
        if call:
            signature(function).bind_partial(
                *call.args, **{k.arg: 0 for k in call.keywords if k.arg}
            )


@pytest.mark.parametrize("release", PROFILES)
def test_a_chapter_builds_with_no_dead_link(release, tmp_path):
    copy = copy_of(release, tmp_path / "copy")
    site = build(tmp_path / "out", source=copy, only="wong-wang").parent
    assert dead_links(site) == []
    assert len(json.loads((site.parent / "claims.json").read_text())) >= 9


@pytest.mark.audit
@pytest.mark.parametrize("release", PROFILES)
def test_the_whole_site_builds_with_every_page_and_no_dead_link(release, tmp_path):
    copy = copy_of(release, tmp_path / "copy")
    site = build(tmp_path / "out", source=copy, profile=PROFILES[release]).parent
    pages = re.findall(r"file: (\S+)", (copy / "_toc.yml").read_text())
    assert [page for page in pages if not (site / f"{page}.html").is_file()] == []
    assert dead_links(site) == []
    claims = json.loads((site.parent / "claims.json").read_text())
    assert {claim["id"][:2] for claim in claims} == {"WW", "WA", "SH", "CI", "SA"}
    assert "CI8" in (site / "index.html").read_text(encoding="utf-8") or release != "cd55dc2"
