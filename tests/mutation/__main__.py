"""`make mutate [ONLY=CHAPTER]`: how many edits that a reader would see does `check` catch?"""

import json
import os
import random
import re
import shutil
import subprocess
import sys
from collections import Counter
from itertools import zip_longest
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import click

from decisionbook import copy_book
from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.report.book import book_source
from decisionbook.runtime.sources import PACKAGE
from tests.mutation.edits import edits, page_edits

KINDS = ("figures", "pages", "studies")
NO_MODEL = re.compile(
    r"^(runtime|report|checking|trials/(?!tasks))|plotting/|claims|(figures|drawing|prose|published|results|__init__)\.py"
)
FIGURES_TRIED = 2  # the cheapest that run an edited line
PATIENCE = {"quick": 240, "paper": 1200}  # s, after which an edit counts as never ending


class Mutant(NamedTuple):
    name: str
    file: Path
    source: str  # of the whole file, edited
    judge: tuple[str, ...]  # a function of `judging`, and its last arguments


class Copy:
    """The package and the book in a folder of their own, with their own cache."""

    def __init__(self, folder, chapter, profile):
        self.folder, self.chapter, self.profile = copy_book(folder), chapter, profile
        self.package = shutil.copytree(PACKAGE, folder / "src" / PACKAGE.name)

    def ask(self, task, *more, timeout=None):
        places = {
            "PYTHONPATH": str(self.package.parent),
            "DECISIONBOOK_CACHE": str(self.folder / "cache"),
        }
        done = subprocess.run(
            [
                sys.executable,
                "-m",
                "tests.mutation.judging",
                task,
                self.chapter,
                self.profile,
                *more,
            ],
            cwd=book_source(),
            env=os.environ | places,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if timeout else None,
            timeout=timeout,
            check=True,
        )
        return json.loads(done.stdout.splitlines()[-1])

    def judge(self, mutant):
        source = mutant.file.read_bytes()
        mutant.file.write_text(mutant.source, encoding="utf-8")
        try:
            return self.ask(*mutant.judge, timeout=PATIENCE[self.profile])
        except subprocess.SubprocessError:
            return None
        finally:
            mutant.file.write_bytes(source)


def in_turns(groups, seed):
    """In a seeded order that takes one from each group in turn."""
    rng = random.Random(seed)
    shuffled = [rng.sample(group, len(group)) for group in rng.sample(groups, len(groups))]
    return [each for turn in zip_longest(*shuffled) for each in turn if each is not None]


def code_mutants(copy, targets, judge):
    """Edits to the lines behind these targets, each with the cheapest that it may move."""
    ran = {name: _lines_by_file(each["lines"]) for name, each in targets.items()}
    words = {name: _words(lines) for name, lines in ran.items()}
    cheapest = sorted(targets, key=lambda name: targets[name]["cost"])
    folders = {Path(file).parent for lines in ran.values() for file in lines}
    files = {
        path.relative_to(PACKAGE).as_posix() for f in folders for path in (PACKAGE / f).glob("*.py")
    }

    def live(file):
        source = (PACKAGE / file).read_text(encoding="utf-8")
        return [
            Mutant(
                str(edit),
                copy.package / file,
                edit.applied(source),
                (judge, *reached[:FIGURES_TRIED]),
            )
            for edit in edits(file, source)
            if (reached := [n for n in cheapest if _reaches(edit, ran[n], words[n])])
        ]

    return in_turns(
        [live(file) for file in sorted(files) if not NO_MODEL.search(file)], copy.chapter
    )


def page_mutants(copy):
    """Edits to the notebooks' cells and to the prose, in turn."""
    prose = copy.package / "chapters" / copy.chapter.replace("-", "_") / "prose.py"
    notebooks = (copy.folder / "book" / path.name for path in Chapter(copy.chapter).notebooks)
    in_prose = [
        Mutant(f"prose.py:{name}", prose, source, ("judge_page",))
        for name, source in page_edits(prose.read_text(encoding="utf-8"))
    ]
    return in_turns([*map(_cell_mutants, notebooks), in_prose], copy.chapter)


def _cell_mutants(notebook):
    book, mutants = json.loads(notebook.read_bytes()), []
    for number, cell in enumerate(book["cells"]):
        if cell["cell_type"] == "code":
            for name, source in page_edits("".join(cell["source"])):
                cells = [
                    each | {"source": source} if each is cell else each for each in book["cells"]
                ]
                text = json.dumps(book | {"cells": cells})
                place = f"{notebook.stem}, cell {number}:{name}"
                mutants.append(Mutant(place, notebook, text, ("judge_page",)))
    return mutants


def _lines_by_file(pairs):
    lines = {}
    for file, line in pairs:
        lines.setdefault(file, set()).add(line)
    return lines


def _words(ran):
    texts = {file: (PACKAGE / file).read_text(encoding="utf-8").splitlines() for file in ran}
    return set(re.findall(r"\w+", " ".join(texts[f][n - 1] for f in ran for n in ran[f])))


def _reaches(edit, ran, words):
    return any(line in edit.lines for line in ran.get(edit.file, ())) or words & set(edit.names)


def tally(copy, mutants, wanted):
    counts = Counter()
    for mutant in mutants:
        found = copy.judge(mutant)
        outcome = "crashed" if found is None else "small" if not found else "missed"
        outcome = "caught" if found and found["caught"] else outcome
        print(f"{outcome:8} {mutant.name}", f"({found['moved']})" if found else "", flush=True)
        counts[outcome] += 1
        if counts["caught"] + counts["missed"] == wanted:
            break
    return counts


def mutants_of(kind, copy):
    if kind == "studies":
        return code_mutants(copy, copy.ask("survey_studies"), "judge_studies")
    figures = copy.ask("survey")
    return page_mutants(copy) if kind == "pages" else code_mutants(copy, figures, "judge_figures")


def mutate(chapter, profile, kinds, wanted):
    """Each kind has its own copy, since a survey sees only the lines that no cache spares."""
    counts = Counter()
    for kind in kinds:
        with TemporaryDirectory() as folder:
            copy = Copy(Path(folder), chapter, profile)
            counts += (found := tally(copy, mutants_of(kind, copy), wanted))
        print(f"{chapter}, {kind}: {dict(found)}", flush=True)
    return counts


@click.command()
@click.argument("chapters", nargs=-1, type=click.Choice(chapter_names()))
@click.option("--profile", type=click.Choice(PATIENCE), default="quick")
@click.option("--kind", "kinds", type=click.Choice(KINDS), multiple=True, default=KINDS)
@click.option("--each", default=5, help="Edits that count, for each chapter and kind.")
def main(chapters, profile, kinds, each):
    counts = sum(
        (mutate(name, profile, kinds, each) for name in chapters or chapter_names()), Counter()
    )
    print(
        f"Caught {counts['caught']} of the {counts['caught'] + counts['missed']} edits that count; "
        f"{counts['small']} more moved less, and {counts['crashed']} crashed or never ended."
    )
    sys.exit(bool(counts["missed"] or not counts["caught"]))


if __name__ == "__main__":
    main()
