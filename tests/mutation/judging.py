"""What runs inside a copy of the package: `survey` before any edit, and a judge after one.

A judge first measures an edit's effect by itself, with no rule of `check`, and then asks `check`.
"""

import json
import pickle
import re
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from coverage import Coverage

from decisionbook import check
from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter, arguments
from decisionbook.checking.rerun import Rerun
from decisionbook.report import drawn
from decisionbook.runtime import units
from decisionbook.runtime.results import leaves
from decisionbook.runtime.run import Run
from decisionbook.runtime.sources import PACKAGE, package_fingerprint
from decisionbook.runtime.study_files import numbered
from tests.book.refresh import refresh_baseline, refresh_notebooks
from tests.book.running import Student

LARGE = 0.05  # of a panel's range
# They build on fits to other people's files, or take minutes even at the quick profile.
LEFT_OUT = re.compile("new-data|scores|instructions|recovery|contest|grid|finalists")
IN_SIGHT = "the figures in sight"
PLOTTED = PACKAGE.parents[1] / "plotted.pickle"


def compute(chapter, name, run):
    """As the notebook does, with nothing handed on from the baseline."""
    return chapter.experiments[name](**arguments(chapter.experiments[name], run, {}))


def sources(chapter, function):
    """The experiments that a function rests on, each after its own sources."""
    names = chapter.needs(function)
    deeper = [each for name in names for each in sources(chapter, chapter.experiments[name])]
    return list(dict.fromkeys([*deeper, *names]))


def traced(function, *given):
    """What a call returns, the lines of the package that it runs, and its CPU seconds."""
    tracer, start = Coverage(data_file=None, include=f"{PACKAGE}/*"), time.process_time()
    with tracer.collect():
        value = function(*given)
    data = tracer.get_data()
    files = {str(Path(file).relative_to(PACKAGE)): file for file in data.measured_files()}
    lines = [(name, line) for name, file in files.items() for line in data.lines(file)]
    return value, lines, time.process_time() - start


def page(chapter, run):
    """The values of each figure that the chapter's notebooks show, and all of their text."""
    pages = [Student(path.stem).run_all(profile=run.profile) for path in chapter.notebooks]
    figures = {label: drawn.series(f) for each in pages for label, f in each.figures.items()}
    return figures, [text for each in pages for text in (*each.prose, *each.others)]


def afresh(kept, run):
    """A study's numbers at the size of this run, with no probe and no kept result in between."""
    results, _ = units.compute(kept.units(run), kept.name, package_fingerprint())
    found = leaves(numbered(results))
    columns = (
        c
        for each in found
        for c in (each.value.T.values if isinstance(each.value, pd.DataFrame) else [each.value])
    )
    numbers = (pd.to_numeric(np.ravel(column), errors="coerce").astype(float) for column in columns)
    return [(values, np.abs(values[np.isfinite(values)]).max(initial=1e-9)) for values in numbers]


def survey_studies(chapter, run):
    """Each study's cost and the lines behind it."""
    chosen = (s for s in chapter.studies if not (LEFT_OUT.search(s.name) or s.missing_files()))
    runs = {each.name: traced(afresh, each, run) for each in chosen}
    assert not [each.name for each in chapter.studies if each.name in runs and each.fault()]
    PLOTTED.write_bytes(pickle.dumps({name: value for name, (value, _, _) in runs.items()}))
    return {name: {"lines": lines, "cost": cost} for name, (_, lines, cost) in runs.items()}


def judge_studies(chapter, run, *names):
    """The first of these studies whose numbers moved far, and whether it is refused."""
    before, studies = pickle.loads(PLOTTED.read_bytes()), {s.name: s for s in chapter.studies}
    for name in names:
        if (moved := shift(afresh(studies[name], run), before[name])) > LARGE:
            return {"moved": f"{name} by {moved:.0%}", "caught": bool(studies[name].fault())}
    return {}


def survey(chapter, run):
    """Publish the chapter at this scale, and give each figure's cost and the lines behind it."""
    everything = (each for f in chapter.figures.values() for each in sources(chapter, f))
    names = dict.fromkeys([*everything, *chapter.experiments])
    runs = {name: traced(compute, chapter, name, run) for name in names}
    results = {name: value for name, (value, _, _) in runs.items()}
    refresh_baseline(chapter, run)
    refresh_notebooks(chapter, run)
    assert not is_red(chapter, run), "with no edit at all, so catching one would show nothing"
    plotted, figures = {}, {}
    for name, draw in chapter.figures.items():
        figure, lines, _ = traced(chapter.feed, draw, results)
        plotted[name], behind = drawn.series(figure), [runs[n] for n in sources(chapter, draw)]
        if plotted[name]:
            lines += [line for _, ran, _ in behind for line in ran]
            figures[name] = {"lines": lines, "cost": sum(cost for _, _, cost in behind)}
    shown, lines, cost = traced(page, chapter, run)
    lines += [line for _, ran, _ in runs.values() for line in ran]  # which the cache has spared it
    figures[IN_SIGHT] = {"lines": lines, "cost": cost + sum(each[2] for each in runs.values())}
    PLOTTED.write_bytes(pickle.dumps((plotted, shown)))
    return figures


def shift(now, before):
    """The largest movement among values that both figures have. No rule of `check` enters it."""
    if len(now) != len(before):
        return 0.0
    pairs = zip(now, before, strict=True)
    with np.errstate(invalid="ignore"):
        gaps = [np.abs(a - b) / span for (a, _), (b, span) in pairs if a.shape == b.shape]
    return max((float(gap[np.isfinite(gap)].max(initial=0)) for gap in gaps), default=0.0)


def is_red(chapter, run):
    return any(each.moved for each in check(chapter.name, parameters={"profile": run.profile}))


def judge_figures(chapter, run, *figures):
    """The first of these figures that moved far, and whether the check turns red."""
    plotted, _ = pickle.loads(PLOTTED.read_bytes())
    for name in figures:
        if name == IN_SIGHT:
            return judge_page(chapter, run, text_counts=False)
        draw = chapter.figures[name]
        figure = chapter.feed(draw, {n: compute(chapter, n, run) for n in chapter.needs(draw)})
        if (moved := shift(drawn.series(figure), plotted[name])) > LARGE:
            # A moved experiment is certain to turn it red, and costs less than the whole chapter.
            behind = map(Rerun(Baseline(chapter), run, {}).moved, chapter.behind(name))
            return {
                "moved": f"{name} by {moved:.0%}",
                "caught": any(behind) or is_red(chapter, run),
            }
    return {}


def judge_page(chapter, run, text_counts=True):
    """A figure of the page that moved far or any change in its text, and whether it is caught."""
    (_, (figures, text)), (new_figures, new_text) = (
        pickle.loads(PLOTTED.read_bytes()),
        page(chapter, run),
    )
    shifts = {label: shift(new_figures[label], values) for label, values in figures.items()}
    moved = [f"{label} by {size:.0%}" for label, size in shifts.items() if size > LARGE]
    moved += ["the text"] * (text_counts and new_text != text)
    return {"moved": moved[0], "caught": is_red(chapter, run)} if moved else {}


if __name__ == "__main__":
    task, chapter, profile, *rest = sys.argv[1:]
    print(json.dumps(globals()[task](Chapter(chapter), Run(profile=profile), *rest)))
