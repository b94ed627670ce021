"""A notebook's outputs, and what the site makes of them."""

import json
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from matplotlib.figure import Figure
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from decisionbook import InputError, notebook, wong_wang
from decisionbook.report import evidence, excerpts, showing
from decisionbook.report.claims import Claim, Finding, Null, Reconstruction
from decisionbook.report.execution import execute
from decisionbook.report.records import read_chapters
from decisionbook.site import cards, listings, notebook_page

KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


@pytest.fixture
def shown(monkeypatch):
    outputs = []

    def keep(data, raw, metadata=None):
        outputs.append(new_output("display_data", data, metadata=metadata or {}))

    monkeypatch.setattr(showing, "display", keep)
    return outputs


@pytest.fixture(autouse=True)
def in_a_new_book(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("book").mkdir()
    Path("_toc.yml").write_text("parts: [{chapters: [{file: book/t}, {file: book/t-verdicts}]}]")


def write(name, *cells, **options):
    nbformat.write(new_notebook(cells=list(cells), **options), f"book/{name}.ipynb")


def chapters():
    return [listings.with_links(each, "../") for each in read_chapters(Path.cwd()).values()]


def on_site(*cells):
    text = notebook_page.for_site(nbformat.writes(new_notebook(cells=list(cells))), Path.cwd())
    nbformat.validate(json.loads(text))
    return nbformat.reads(text, 4).cells


def test_text_figures_and_tables_keep_their_order_on_the_site(shown):
    notebook.say("\n    It is 3.\n")
    notebook.show_figure(Figure((2, 1)), "one", caption="**Figure 1.**\n  Lines.", alt="Two lines.")
    shown.append(new_output("stream", text="last"))
    code, text, figure, last = on_site(new_code_cell("draw()", outputs=shown))
    assert (code.source, code.outputs) == ("draw()", [])
    assert (text.cell_type, text.source) == ("markdown", "It is 3.")
    assert figure.metadata.mystnb == {
        "figure": {"name": "one", "caption": "**Figure 1.** Lines."},
        "image": {"alt": "Two lines.", "width": "200px"},
    }
    assert last.outputs[0].text == "last"


def test_a_folded_solution_gives_nothing_away(shown):
    notebook.say("The answer is 3.")
    (cell,) = on_site(new_code_cell("solve()", outputs=shown, metadata={"tags": ["hide-cell"]}))
    assert cell.outputs == shown


def test_anchors_become_labels_and_only_absent_chapters_lose_their_links():
    source = (
        '<a id="here"></a>\n\n## Here\n[Wang](wang.ipynb), [Saxe](/book/saxe.ipynb), [x](x.ipynb)'
    )
    for absent in ("wang", "saxe"):
        write(absent)
    (cell,) = on_site(new_markdown_cell(source))
    assert cell.source == "(here)=\n\n## Here\nWang, Saxe, [x](x.ipynb)"


def test_an_excerpt_is_the_whole_definition_and_a_lost_one_is_an_error():
    code = excerpts.definition("runtime/parameters.py", "ParameterSet.unit")
    assert code.startswith("@classmethod\ndef unit(")
    assert code.splitlines()[-1].startswith("    return ")
    for file, name in (("runtime/parameters.py", "ParameterSet.lost"), ("lost.py", "x")):
        with pytest.raises(InputError, match="lost"):
            excerpts.definition(file, name)


def claim(name, printed, ours, null, **marks):
    return Claim(
        id=name,
        **dict.fromkeys(["statement", "place", "published", "criterion", "figure"], "a"),
        reconstruction=Reconstruction("A & B 2000", "ours", ("a leak",)),
        findings={"printed": Finding(printed, ""), "ours": Finding(ours, "")},
        null=Null("a coin", Finding(null, "")),
        **marks,
    )


def test_a_tuned_claim_is_marked_wherever_it_is_shown_or_counted(shown):
    notebook.show_figure(Figure((1, 1)), "key", caption="c", alt='a "b"')
    evidence.show_verdicts(
        [
            claim("T1", True, False, False),
            claim("T2", False, True, False, tuned=True),
            claim("T3", True, True, True),
        ]
    )
    card = {"decisionbook": {"figure": "key", "finding": "x < y."}}
    write("t", new_code_cell(outputs=shown), metadata=card)
    html = cards.cards(chapters(), "")
    assert "We tuned it on 1 of those" in listings.scoreboard(chapters())
    for part in ("x &lt; y.", 'alt="a &quot;b&quot;"', "book/t.html#key"):
        assert part in html
    assert "T2</a>†" in listings.scoreboard(chapters())
    for page in (listings.claims, listings.departures):
        marked = [line for line in page(chapters()).splitlines() if "tuned to this" in line]
        assert [line.count("T2") for line in marked] == [1]


def test_the_page_of_figures_keeps_text_as_text_and_lists_what_is_not_drawn(shown):
    notebook.show_figure(Figure((1, 1)), "key", caption="c", alt="a")
    notebook.show_originals(
        "A & B", ("Figure 1", "key", "x < y.", "<2%"), ("Figure 2", "", "No data.")
    )
    write("t", new_code_cell(outputs=shown))
    page = cards.gallery(chapters(), "../")
    for part in ('href="../book/t.html#key"', "x &lt; y.", "&lt;2%", "Figure 2 (not drawn)"):
        assert part in page
    assert page.count("<img") == 1


@pytest.mark.parametrize(
    ("cell", "linked"),
    [
        (new_markdown_cell('<a id="a"></a>'), True),
        (new_markdown_cell("(a)=\n# Heading"), True),
        (new_code_cell(metadata={"mystnb": {"figure": {"name": "a"}}}), True),
        (new_markdown_cell('<a id="another"></a>'), False),
    ],
)
def test_a_claim_links_only_to_a_figure_that_its_notebook_has(shown, cell, linked):
    evidence.show_verdicts([claim("T1", True, True, False)])
    cells = [cell, new_code_cell("judge()", outputs=shown)]
    write("t", *cells)
    listed = listings.claims(chapters())
    assert 'href="../book/t.html#claim-t1"' in listed
    assert ('href="#a"' in on_site(*cells)[-1].outputs[0].data["text/html"]) == linked


def test_a_papers_two_notebooks_are_one_chapter_and_link_to_each_other(shown, monkeypatch):
    monkeypatch.setattr(evidence, "book_source", Path.cwd)
    write("t", new_markdown_cell('<a id="a"></a>'))
    evidence.show_verdicts([claim("T1", True, True, False)], "t")
    assert 'href="t.ipynb#a"' in shown[0].data["text/html"]
    cells = [new_markdown_cell("[A](t.ipynb#a), [B](t.ipynb)"), new_code_cell("f()", outputs=shown)]
    write("t-verdicts", *cells)
    (chapter,) = chapters()
    assert chapter["page"] == "book/t"
    assert 'href="../book/t-verdicts.html#claim-t1"' in chapter["claims"][0]["link"]
    assert 'id="claim-t1"' in shown[0].data["text/html"]
    text, verdicts = on_site(*cells)
    assert text.source == "[A](#a), [B](t.ipynb)"
    assert 'href="t.html#a"' in verdicts.outputs[0].data["text/html"]


def test_a_caption_waits_for_its_figure_and_leads_to_its_files(shown):
    notebook.caption("later", "**One.**\n Words.", alt="Lines.", name="fig1")
    notebook.show_figure(Figure((1, 1)), "later")
    assert shown[0].metadata.decisionbook.name == "fig1"
    Path("figures").mkdir()
    Path("figures/later.svg").touch()
    code, figure = on_site(new_code_cell("# @title Draw\ndraw()", outputs=shown))
    assert code.source == "draw()"
    assert figure.metadata.mystnb.figure.caption == (
        '**One.** Words. <span class="figure-files"><a href="../figures/later.svg" download>SVG</a></span>'
    )


def test_a_changed_model_is_named_as_the_readers_and_its_changes_are_shown(shown):
    printed = wong_wang.preset("ayers2008")
    assert (notebook.name_of(printed.replace(), printed, "theirs"), shown) == ("theirs", [])
    assert notebook.name_of(printed.replace(j_self=0.33), printed, "theirs") == "your model"
    assert shown[0].data["text/plain"].splitlines()[1:] == [
        "j_self|excitation within a pool|nA|0.3725|0.33"
    ]
    with pytest.raises(InputError, match="as the original is"):
        notebook.name_of("wong2006", printed, "theirs")


def test_a_check_names_the_line_that_failed_and_lets_the_notebook_go_on(shown):
    def answer():
        return json.loads("<b>")

    with notebook.checking():
        answer()
    assert shown[0].data["text/plain"].startswith('Not yet. “return json.loads("<b>")” raised JSON')
    assert "&lt;b&gt;" in shown[0].data["text/html"]


@pytest.mark.parametrize(
    ("yours", "expected", "hint"),
    [
        (0.1 + 0.2, 0.3, ""),
        (("a", "b"), ["a", "b"], ""),
        (0.75, [1, 2], "you have 0.75, and we expect [1, 2]."),
        (None, 0, "you have None, and we expect 0."),
        ("0.3 Hz", 0.3, "you have '0.3 Hz', and we expect 0.3."),
        (float("nan"), 1, "you have nan, and we expect 1."),
        ([0] * 7 + [5], [0] * 8, "at [7], you have 5, and we expect 0."),
        ([0] * 7, [0] * 8, "yours has the shape (7,), and we expect (8,)."),
    ],
)
def test_a_hint_has_the_case_and_both_values(shown, yours, expected, hint):
    with notebook.checking():
        notebook.compare("this case", yours, expected)
    assert shown[0].data["text/plain"] == (f"Not yet. For this case, {hint}" if hint else "Right.")


def test_how_near_a_figure_comes_is_what_its_cell_goes_on_to_say(shown):
    notebook.show_figure(Figure((1, 1)), "key", caption="A caption.")
    notebook.say("Within\n2%.")
    notebook.show_originals("A & B", ("Figure 1", "key", "It rises."))
    write("t", new_code_cell(outputs=shown))
    assert "<b>How near:</b> Within 2%." in cards.gallery(chapters(), "")


def test_a_table_shows_a_missing_value_as_a_dash(shown):
    notebook.show_table(pd.DataFrame({"rt": [None, 0.5], "who": ["<i>", None]}))
    assert "<td>–</td><td>&lt;i&gt;</td>" in shown[0].data["text/html"]


@pytest.mark.slow
def test_nbval_notices_a_number_and_a_verdict_but_no_progress(tmp_path):
    start = """
import time
from decisionbook import notebook
from decisionbook.report import cell_progress, evidence
from tests.report.test_notebook import claim

cell_progress.QUIET_TIME = 0
run = notebook.begin("paper", 0)
"""
    waiting, quoting = "time.sleep(0.1); notebook.say('Done.')", "notebook.say(f'It is {1 + 2}.')"
    judging = "evidence.show_verdicts([claim('T1', True, True, False)])"
    cells = [new_code_cell(code) for code in (start, waiting, quoting, judging)]
    root, path = Path(__file__).parents[2], tmp_path / "tiny.ipynb"
    cells[0].source = f"import sys; sys.path.append({str(root)!r}){start}"
    nbformat.write(new_notebook(cells=cells, metadata=KERNEL), path)
    execute(path, {}, {})
    assert len(nbformat.read(path, 4).cells[1].outputs) == 1
    path.write_text(path.read_text().replace("'T1', True", "'T1', False").replace("1 + 2", "1 + 3"))
    (tmp_path / "conftest.py").write_text((root / "conftest.py").read_text())
    command = [
        "pytest",
        "-q",
        "-p",
        "no:nengo",
        "--nbval",
        "--nbval-current-env",
        "--color=no",
        path.name,
    ]
    report = subprocess.run(
        [sys.executable, "-m", *command], cwd=tmp_path, capture_output=True, text=True
    ).stdout
    assert "2 failed, 2 passed" in report
    assert "It is 4." in report and "claim('T1', False" in report
