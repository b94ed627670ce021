"""The studies that a notebook has used, and a warning under each cell whose numbers are rough."""

from functools import cache
from typing import Any

from IPython.display import display

from decisionbook.report.book import METADATA_KEY
from decisionbook.runtime import studies
from decisionbook.runtime.settings import settings

ROUGH = "Some numbers are rough: a study was computed at a small size, as its page says."

used: dict[str, studies.Use] = {}  # since the notebook began
_unwarned: dict[str, studies.Use] = {}


def _note(use: studies.Use) -> None:
    if settings().fresh:  # nothing kept was used
        return
    name = use.study.name
    if use.rough:
        used[name] = _unwarned[name] = use
    else:
        used.setdefault(name, use)


studies.listeners.append(_note)


def forget() -> None:
    used.clear()
    _unwarned.clear()


@cache
def watch(shell: Any) -> None:
    shell.events.register("post_run_cell", _warn)


def _warn(_result: Any) -> None:
    for use in _unwarned.values():
        text = f"> **Rough numbers.** {use.study.about} {_cause(use)}"
        display({"text/markdown": text}, raw=True, metadata={METADATA_KEY: {"warnings": [ROUGH]}})
    _unwarned.clear()


def _cause(use: studies.Use) -> str:
    name = use.study.name
    if not (use.fault or use.made_up):
        return (
            f"The study `{name}` was kept for other parameters or another seed, so these variants "
            f"were computed afresh at a small size: {'; '.join(map(str, use.rough))}. "
            "`decisionbook build --fresh` computes them in full."
        )
    if use.fault and not use.made_up:
        return (
            f"The kept study `{name}` is {use.fault.state}, so it was computed afresh at a small "
            f"size. `{use.fault.mend}` mends that."
        )
    state = use.fault.state if use.fault else "for other parameters"
    mend = use.fault.mend if use.fault else "decisionbook build --fresh"
    return (
        f"The kept study `{name}` is {state}, and its data files are absent. **What is shown comes "
        "from a few made-up trials, and says nothing about the real data.** With the files, "
        f"`{mend}` mends that."
    )
