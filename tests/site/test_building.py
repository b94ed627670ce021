"""Building, on a book of one tiny chapter."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from decisionbook import BuildError, InputError, build
from decisionbook.report.book import book_source
from decisionbook.site.settings import meant_for

pytestmark = pytest.mark.slow

CLAIM = """
from decisionbook import notebook
from decisionbook.report import evidence
from decisionbook.report.claims import Claim, Finding, Null, Reconstruction

notebook.begin(profile, 0)
texts = dict.fromkeys(["statement", "place", "published", "criterion"], "a | <b>")
fails, paper = Finding(False, "0"), Reconstruction("A paper", "mended", ("a gain of 2",))
judged = {"findings": {"printed": fails, "mended": fails}, "null": Null("a coin", fails)}
evidence.show_verdicts([Claim(id="T1", figure="tiny", reconstruction=paper, **judged, **texts)])
"""
OWN_FILES = """
import decisionbook
print(open("../data.txt").read())
notebook.show_references("mine", "saxe")
decisionbook.cisek.walk(steps=1)  # whose cache key asks for the libraries' versions
"""
OWN_REFERENCE = "@misc{mine, author = {A Laboratory}, title = {Our own report}, year = 2020}"


def write_book(folder, code=CLAIM, text=""):
    (folder / "book").mkdir(parents=True)
    shutil.copy(book_source() / "_config.yml", folder)
    (folder / "book/front.md").write_text("# Front\n```{scoreboard}\n```\n```{claims}\n```")
    toc = "format: jb-book\nroot: book/front\nparts: [{chapters: [{file: book/tiny}]}]"
    (folder / "_toc.yml").write_text(toc)
    cells = [
        new_markdown_cell(f"(tiny)=\n# Tiny\n{text}"),
        new_code_cell('profile = "paper"', metadata={"tags": ["parameters"]}),
        new_code_cell(code),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(
        new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "book/tiny.ipynb"
    )
    return folder


def contents(out):
    return {path: path.read_bytes() for path in [out / "claims.json", *out.glob("html/**/*.html")]}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    code = f"{CLAIM}import ipykernel; print(ipykernel.get_connection_file())"
    build(folder / "out", profile="quick", source=write_book(folder / "source", code))
    return folder / "out"


def test_the_front_page_and_claims_json_hold_the_computed_verdict(out):
    (claim,) = json.loads((out / "claims.json").read_text())
    assert list(claim)[:7] == [
        "id",
        "chapter",
        "statement",
        "published",
        "measured",
        "criterion",
        "verdict",
    ]
    assert (claim["chapter"], claim["verdict"]) == ("tiny", "not replicated")
    page = (out / "html/index.html").read_text()
    for text in ("verdict-not-replicated", "tiny.html#claim-t1", "a | &lt;b&gt;", "Quick profile"):
        assert text in page


def test_jupyters_private_file_is_not_on_the_disk_of_the_site(out):
    downloaded = nbformat.read(out / "html/_sources/book/tiny.ipynb", 4)
    file = downloaded.cells[-1].outputs[-1].text.strip()
    assert file.endswith(".json") and not file.startswith(str(out.parent))


@pytest.mark.parametrize(
    ("fault", "message"),
    [({"code": "1 / 0"}, "cell 2 raised ZeroDivisionError"), ({"text": "{ref}`lost`"}, "lost")],
)
def test_a_failed_build_leaves_the_last_site(out, tmp_path, fault, message):
    before = contents(out)
    with pytest.raises(BuildError, match=message):
        build(out, source=write_book(tmp_path, **fault))
    assert contents(out) == before


@pytest.mark.parametrize("stop", ["interrupt", "kill"])
def test_an_interrupted_build_leaves_the_last_site_and_the_next_one_works(out, tmp_path, stop):
    out = shutil.copytree(out, tmp_path / "out")
    started, before = tmp_path / "started", contents(out)
    slow = write_book(tmp_path / "slow", f"import time; open({str(started)!r}, 'w'); time.sleep(5)")
    program = f"import decisionbook; decisionbook.build({str(out)!r}, source={str(slow)!r})"
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.DEVNULL) as process:
        while not started.exists():
            assert process.poll() is None
            time.sleep(0.05)
        with pytest.raises(InputError, match="another build"):
            build(out, source=slow)
        if (
            stop == "interrupt" and sys.platform != "win32"
        ):  # which cannot send one to a child alone
            process.send_signal(signal.SIGINT)
        else:
            process.kill()
    assert contents(out) == before
    assert build(out, profile="quick", source=write_book(tmp_path / "next")).is_file()


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    """One build meets it all: a workflow, empty dist-info folders, and an odd name for the site."""
    folder = tmp_path_factory.mktemp("awkward")
    copy = write_book(folder / "copy", f'repository = ""\n{CLAIM}{OWN_FILES}')
    (copy / "data.txt").write_text("beside the copy")
    references = (book_source() / "book/references.bib").read_text(encoding="utf-8")
    (copy / "book/references.bib").write_text(references + OWN_REFERENCE, encoding="utf-8")
    for name in ("numpy-9", "junk-1", "sphinx_mathjax_offline-9", "decisionbook-9", "sphinx-9"):
        (folder / "path" / f"{name}.dist-info").mkdir(parents=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setenv("PYTHONPATH", str(folder / "path"), prepend=os.pathsep)
        patch.setenv("GITHUB_SERVER_URL", "https://github.com")
        patch.setenv("GITHUB_REPOSITORY", "owner/fork")
        return build("{draft} 12:30 [v2]", source="copy", cache=False)


def test_a_copys_notebook_finds_its_own_files_and_references(awkward):
    page = awkward.with_name("book").joinpath("tiny.html").read_text(encoding="utf-8")
    assert "beside the copy" in page and "Our own report" in page and "Herbach" in page


def test_a_published_site_has_launch_buttons_and_another_has_none(out, awkward):
    assert "colab.research" not in (out / "html/book/tiny.html").read_text(encoding="utf-8")
    page = (awkward.parent / "book/tiny.html").read_text(encoding="utf-8")
    assert "colab.research.google.com/github/owner/fork/blob/launch/book/tiny.ipynb" in page
    assert "mybinder.org/v2/gh/owner/fork/launch?urlpath=lab/tree/book/tiny.ipynb" in page
    downloaded = nbformat.read(awkward.parent / "_sources/book/tiny.ipynb", 4)
    assert downloaded.cells[-1].source.startswith('repository = "https://github.com/owner/fork"\n')


def test_braces_and_colons_in_the_path_do_no_harm(awkward):
    assert awkward.parts[-3:] == ("{draft} 12:30 [v2]", "html", "index.html")
    assert "T1" in awkward.read_text(encoding="utf-8")


def test_a_copy_takes_what_it_lacks_or_has_outlived_from_the_package(tmp_path, monkeypatch, caplog):
    installed = write_book(tmp_path / "installed", "print('the installed one')")
    copy = write_book(tmp_path / "copy", "0", text="[See](lacking.ipynb#a-label-that-is-gone)")
    outdated = write_book(tmp_path / "old", "from decisionbook.chapters import gone")
    for source, folder, name in [
        (installed, installed, "lacking"),
        (installed, installed, "tiny-verdicts"),
        (outdated, copy, "tiny-verdicts"),
    ]:
        text = (source / "book/tiny.ipynb").read_text().replace("(tiny)=", "")
        (folder / f"book/{name}.ipynb").write_text(text)
    toc = (copy / "_toc.yml").read_text()
    more = "{file: book/tiny}, {file: book/tiny-verdicts}, {file: book/lacking}"
    (copy / "_toc.yml").write_text(toc.replace("{file: book/tiny}", more))
    for name in ("_static", "_templates"):
        shutil.copytree(book_source() / "book" / name, installed / "book" / name)
    shutil.copy(book_source() / "book/references.bib", installed / "book")
    monkeypatch.setattr("decisionbook.site.source.book_source", lambda: installed)
    site = build(tmp_path / "out", source=copy).parent
    for name in ("lacking", "tiny-verdicts"):
        assert "the installed one\n" in (site / f"book/{name}.html").read_text(encoding="utf-8")
    (line,) = caplog.messages
    assert "tiny-verdicts.ipynb did not run" in line and "CHANGELOG.md" in line
    assert "import gone" in (copy / "book/tiny-verdicts.ipynb").read_text()


def test_a_lessons_own_parameter_is_not_asked_of_its_verdicts(tmp_path):
    lesson = write_book(tmp_path) / "book/tiny.ipynb"
    verdicts = shutil.copyfile(lesson, lesson.with_stem("tiny-verdicts"))
    settings = {"profile": "quick", "seed": 1, "trials_per_point": 5}
    assert meant_for(lesson, settings) == settings
    assert meant_for(verdicts, settings) == {"profile": "quick", "seed": 1}


def test_a_folder_that_is_not_ours_is_never_replaced(tmp_path):
    (tmp_path / "html").mkdir()
    with pytest.raises(InputError, match="not made by decisionbook"):
        build(tmp_path)


@pytest.mark.slow
def test_every_row_of_every_figures_table_has_its_names():
    if "DECISIONBOOK_SITE" not in os.environ:
        pytest.skip("needs a built site: run `make test`")
    files = list(Path(os.environ["DECISIONBOOK_SITE"], "figures").glob("*.csv"))
    assert len(files) > 80
    for file in files:
        table = pd.read_csv(file, dtype=str)
        numbered = table["series"].str.fullmatch(r"(line|bars|image|points|outline|arrows) \d+")
        assert not numbered.any(), file.name
        for axis in {"x", "y", "value"} & set(table):
            is_named = table.filter([f"{axis}_label", f"{axis}_name"]).notna().any(axis=1)
            assert is_named[table[axis].notna()].all(), (file.name, axis)
