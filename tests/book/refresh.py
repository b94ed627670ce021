"""`make refresh [ONLY=CHAPTER]`: renew chapters' baselines, and their notebooks' outputs."""

import shutil
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from decisionbook.checking.baseline import publish
from decisionbook.checking.chapters import Chapter, arguments, chapter_names
from decisionbook.checking.outputs import read_shown
from decisionbook.report.book import book_source
from decisionbook.report.execution import inherited, side_by_side
from decisionbook.report.published_runs import execute_in_turn, mark_as_published
from decisionbook.runtime.cache import cache_folder, in_a_chapter
from decisionbook.runtime.parallel import count_workers
from decisionbook.runtime.run import Run

README_PICTURE = book_source() / "docs" / "front.png"


def readme_picture():
    return read_shown(Chapter("wong-wang").notebooks[0]).figures["fig2"].png


def refresh_baseline(chapter, run):
    experiments = chapter.experiments.items()
    with in_a_chapter():
        publish(chapter, {name: each(**arguments(each, run, {})) for name, each in experiments})


def refresh_notebook(path, run, stop=None):
    with TemporaryDirectory() as folder:
        copy = Path(shutil.copy(path, folder))
        mark_as_published(copy)
        environment = inherited(cache_folder(), count_workers(None))
        execute_in_turn([copy], run.model_dump(), environment, None, stop)
        shutil.copyfile(copy, path)


def refresh_notebooks(chapter, run, stop=None):
    for path in chapter.notebooks:
        refresh_notebook(path, run, stop)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(chapter_names()))
def main(names):
    chapters = [Chapter(name) for name in names or chapter_names()]
    side_by_side(
        (partial(refresh_notebooks, each, Run()) for each in chapters), count_workers(None)
    )
    for chapter in chapters:
        refresh_baseline(chapter, Run())
    README_PICTURE.write_bytes(readme_picture())


if __name__ == "__main__":
    main()
