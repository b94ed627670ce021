"""`make refresh [ONLY=CHAPTER]`: renew notebooks' outputs, baselines and reference images."""

import shutil
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from decisionbook.errors import check_choice
from decisionbook.papers import paper_names
from decisionbook.report.execute import execute
from decisionbook.report.records import chapter_notebooks
from decisionbook.runtime.results import flatten
from decisionbook.runtime.run import Run
from tests.book import baselines, chapters

ROOT = Path(__file__).parents[2]
SEEDS = {"wong_wang": 6}
FEWEST_SEEDS = 4  # for chapters that take minutes


def refresh_baselines(paper):
    for name, experiment in chapters.experiments(paper).items():
        print(f"{paper}: {name}", flush=True)
        runs = [flatten(chapters.perform(experiment, Run()))]
        if chapters.is_random(experiment) and not baselines.holds_its_own_seeds(runs[0]):
            runs += [
                flatten(experiment(Run(seed=n))) for n in range(1, SEEDS.get(paper, FEWEST_SEEDS))
            ]
        baselines.save(paper, name, runs)


def refresh_images(paper):
    for name, figure in chapters.figures(paper).items():
        drawn = chapters.feed(figure, partial(baselines.stored_results, paper))
        drawn.savefig(baselines.FOLDER / paper / f"{name}.png", **chapters.IMAGE_OPTIONS)


def refresh_notebook(notebook):
    with TemporaryDirectory() as folder:
        copy = Path(shutil.copy(notebook, folder))
        execute(copy, {}, {})
        shutil.copyfile(copy, notebook)


def main(names):
    notebooks = chapter_notebooks(ROOT)
    for name in names or notebooks:
        check_choice("chapter", name, notebooks)
        if (paper := name.replace("-", "_")) in paper_names():
            refresh_baselines(paper)
            refresh_images(paper)
        refresh_notebook(notebooks[name])


if __name__ == "__main__":
    main(sys.argv[1:])
