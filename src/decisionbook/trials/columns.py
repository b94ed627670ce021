"""Recognising what a lab's columns hold by their names."""

import re
from collections.abc import Mapping, Sequence

from decisionbook.errors import InputError

# For each role, groups of names, the surest first. Names are compared as `simplify` leaves them.
NAMES = {
    "coherence": (
        "signedcoherence signedcoh scoh cohsigned coherencesigned",
        "coherence coh coherences cohs motioncoherence motioncoh dotcoherence dotcoh coherencelevel "
        "cohlevel unsignedcoherence abscoh abscoherence",
        "strength motionstrength stimstrength stimulusstrength",
    ),
    "rt": (
        "rt rts reactiontime reactiontimes responsetime responsetimes resptime rtdec rtdecconf",
        "latency responselatency decisiontime",
    ),
    "choice": (
        "choice choices trgchoice targetchoice choseright chosen decision",
        "response responses resp answer responsekey",
        "key keys keypress keypressed button",
    ),
    "correct": ("correct accuracy acc iscorrect corr correctness accurate", "hit success outcome"),
    "stimulus": (
        "stimulus direction dir motiondirection dotdirection stimdirection stimdir correctresponse "
        "correctchoice correctanswer correctside corrans",
        "stim side target",
    ),
    "subject": (
        "subject subj subjidx subjectid subjid sub participant participantid monkey animal observer",
    ),
}
_UNITS = {
    "ms": "ms msec msecs millisecond milliseconds",
    "s": "s sec secs second seconds",
    "percent": "percent pct perc pc",
    "fraction": "fraction frac proportion prop",
}
_UNIT_OF = {word: unit for unit, words in _UNITS.items() for word in words.split()}


def _words(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("%", " percent ")
    return re.findall(r"[^\W_]+", spaced.lower())


def named_unit(name: str) -> str | None:
    """The unit in a name such as "RT (ms)"."""
    return next((_UNIT_OF[word] for word in _words(name) if word in _UNIT_OF), None)


def simplify(name: str) -> str:
    """Without case, punctuation or unit."""
    return "".join(word for word in _words(name) if word not in _UNIT_OF and word != "in")


def _forms(name: str) -> set[str]:
    """PsychoPy and E-Prime put a component's name and a dot in front."""
    return {simplify(name), "".join(_words(name)), simplify(name.rpartition(".")[2])}


def count_known(cells: Sequence[str], given: Mapping[str, str]) -> int:
    """How much a row looks like the header."""
    known = {name for groups in NAMES.values() for group in groups for name in group.split()}
    known |= {"".join(_words(name)) for name in given.values()}
    return sum(bool(_forms(cell) & known) for cell in cells if len(cell) < 80)


def assign(names: Sequence[str], given: Mapping[str, str]) -> dict[str, int]:
    """The position of each role's column. A role given as "none" has none."""
    found = {
        role: _named(names, name, role) for role, name in given.items() if name.lower() != "none"
    }
    for role, groups in NAMES.items():
        for group in groups if role not in given else ():
            matches = [
                i
                for i, n in enumerate(names)
                if _forms(n) & set(group.split()) and i not in found.values()
            ]
            if len(matches) > 1:
                listed = " and ".join(repr(names[i]) for i in matches)
                raise InputError(
                    f"{listed} could each hold the {role}; name one with --{role}-column"
                )
            if matches:
                found[role] = matches[0]
                break
    return found


def _named(names: Sequence[str], name: str, role: str) -> int:
    exact = [i for i, each in enumerate(names) if each == name]
    matches = exact or [i for i, each in enumerate(names) if _words(each) == _words(name)]
    if len(matches) != 1:
        problem = "several columns are" if matches else "no column is"
        raise InputError(f"--{role}-column: {problem} called {name!r}; there are {listing(names)}")
    return matches[0]


def listing(names: Sequence[str]) -> str:
    shown = [repr(name[:30]) for name in names if name]
    return ", ".join(shown[:40]) + (" and more" if len(shown) > 40 else "")
