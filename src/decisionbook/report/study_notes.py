"""A note under each cell whose numbers come from a study: kept, or computed roughly."""

from functools import cache
from typing import Any

from IPython.display import display

from decisionbook.report.book import METADATA_KEY
from decisionbook.runtime import studies

ROUGH = "Some numbers are rough: a study was computed at a small size, as its page says."
_KEPT = "**Kept study** (computed earlier, and checked against today's code)."


@cache
def watch(shell: Any) -> set[str]:
    """Returns the kept studies that the reader has been told of, which are not noted twice."""
    uses: dict[str, studies.Use] = {}
    told: set[str] = set()

    def note(_result: Any) -> None:
        for name, use in uses.items():
            if use.rough or name not in told:
                show(use)
            told.add(name)
        uses.clear()

    studies.listeners.append(lambda use: uses.update({use.study.name: use}))
    shell.events.register("post_run_cell", note)
    return told


def show(use: studies.Use) -> None:
    name, about = use.study.name, use.study.about
    if not use.rough:
        text = f"{_KEPT} {about} To run the study again: `decisionbook study {name}`."
        display({"text/markdown": f"<small>{text}</small>"}, raw=True)
        return
    text = f"**Rough numbers.** {about} {_cause(use)}"
    display(
        {"text/markdown": f"> {text}"}, raw=True, metadata={METADATA_KEY: {"warnings": [ROUGH]}}
    )


def _cause(use: studies.Use) -> str:
    name, state = use.study.name, use.fault.partition(":")[0]
    if use.made_up:
        return (
            f"The kept study `{name}` {state}, and its data files are absent. **What is shown comes "
            "from a few made-up trials, and says nothing about the real data.**"
        )
    if use.fault:
        return (
            f"The kept study `{name}` {state}, so it was computed afresh at a small size. "
            f"`decisionbook study {name}` computes it in full."
        )
    return (
        f"The study `{name}` was kept for other parameters or another seed, so these arms were "
        f"computed afresh at a small size: {'; '.join(use.rough)}. `decisionbook build --fresh` "
        "computes them in full."
    )
