import os
import signal
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import pytest
from hypothesis import settings

from decisionbook.checking.baseline import Baseline
from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.checking.rerun import Rerun
from decisionbook.report.records import chapter_of
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import settings as current_settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# Tests keep out of the user's cache. Kernels compiled by one run still serve the next.
os.environ.setdefault("DECISIONBOOK_CACHE", str(Path(__file__).parent / "_build" / "test-cache"))

# In a workflow, the tests' own sites are not the published one.
os.environ.pop("GITHUB_REPOSITORY", None)

# A job in the background ignores Ctrl-C, and so would the programs that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collectstart(collector):
    """nbval compares a chapter's texts and tables, given the results that `check` would give it."""
    if collector.path.suffix != ".ipynb" or chapter_of(collector.path) not in chapter_names():
        return
    start_kernel = collector.setup

    def setup():
        scratch = TemporaryDirectory()
        collector.addfinalizer(scratch.cleanup)
        rerun = Rerun(Baseline(Chapter(chapter_of(collector.path))), Run(), {})
        theirs = replace(current_settings(), stand_ins=rerun.stand_ins(Path(scratch.name)))
        with patch.dict(os.environ, theirs.as_environment()):
            start_kernel()

    collector.setup = setup


@pytest.hookimpl(tryfirst=True)  # before `-m` picks among the marks
def pytest_collection_modifyitems(items):
    """Files of long tests go first, so that no worker is left alone with one at the end."""
    for item in items:
        if item.path.suffix == ".ipynb":
            item.add_marker("slow")
    quick = {item.path for item in items if not item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path in quick)


@pytest.fixture(scope="session")
def external():
    """The folder of other people's data files, which a clone does not have."""
    beside = Path(__file__).parents[1] / "shared" / "data" / "external"
    folder = Path(os.environ.get("DECISIONBOOK_EXTERNAL_DATA", beside))
    if not folder.is_dir():
        pytest.skip(
            "needs other people's data files; see DECISIONBOOK_EXTERNAL_DATA in docs/checks.md"
        )
    return folder
