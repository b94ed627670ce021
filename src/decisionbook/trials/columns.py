"""Recognising what a lab's columns hold by their names."""

import keyword
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from unicodedata import normalize

from decisionbook.errors import InputError

# For each role, groups of names, the surest first. Names are compared as `simplify` leaves them.
NAMES = {
    "coherence": (
        "signedcoherence signedcoh scoh cohsigned coherencesigned",
        "coherence coh coherences cohs motioncoherence motioncoh dotcoherence dotcoh coherencelevel "
        "cohlevel unsignedcoherence abscoh abscoherence",
        "strength motionstrength stimstrength stimulusstrength",
        "signedcontrast",
    ),
    "rt": (
        "rt rts reactiontime reactiontimes responsetime responsetimes resptime rtdec rtdecconf",
        "latency responselatency decisiontime",
    ),
    "choice": (
        "choice trgchoice targetchoice choseright chosen decision",
        "response responses resp responsekey",
        "key keys keypress keypressed button answer",
        "choices",  # in jsPsych, the keys that were allowed
    ),
    "correct": (
        "correct accuracy acc iscorrect corr correctness accurate",
        "hit success outcome feedbacktype",
    ),
    "stimulus": (
        "stimulus direction dir motiondirection dotdirection stimdirection stimdir correctresponse "
        "correctchoice correctanswer correctside corrans stimside correctkey cresp",
        "stim side target coherentdirection",
    ),
    "subject": (
        "subject subj subjidx subjectid subjid sub participant participantid monkey animal observer",
    ),
}
_LONGEST_SHOWN = 90  # characters of a name
_LONGEST_LIST = 400  # and of all that are offered
CONTRASTS = ("contrastLeft", "contrastRight")  # the IBL's
# A column may also name subjects by one of these words, by words for a label, or by both.
_PERSON = (
    "subject|subj|sub|participant|ppt?|observer|respondent|person|user|worker|prolific"
    "|monkey|animal|mouse|rat"
)
_LABEL = "[spu]?id|nr|no|num|number|code|name|idx|index|label|private|public|identifier"
_OF_PEOPLE = re.compile(f"({_PERSON})s?({_LABEL})*|[spu]?id")
_UNITS = {
    "ms": "ms msec msecs millisecond milliseconds",
    "s": "s sec secs second seconds",
    "percent": "percent pct perc pc",
    "fraction": "fraction frac proportion prop",
}
_UNIT_OF = {word: unit for unit, forms in _UNITS.items() for word in forms.split()}
_ROLE_OF = {name: role for role, groups in NAMES.items() for name in " ".join(groups).split()}
_DURATION = re.compile(
    "(stim|stimulus|motion|dots?|view|viewing|presentation|exposure)?(dur|duration)"
    "|(view|viewing|presentation|exposure)time|exposure|(n|num)frames"
)
_COUNTS = (
    "n count counts total freq frequency ntotal ntrials numtrials ncorrect numcorrect pcorrect"
)


@lru_cache(50_000)
def words(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).replace("%", " percent ")
    return tuple(re.findall(r"[^\W_]+", spaced.lower()))


def named_unit(name: str) -> str | None:
    """The unit in a name such as "RT (ms)"."""
    return next((_UNIT_OF[word] for word in words(name) if word in _UNIT_OF), None)


def simplify(name: str) -> str:
    """Without case, punctuation or unit."""
    return "".join(word for word in words(name) if word not in _UNIT_OF and word != "in")


@lru_cache(10_000)
def _forms(name: str) -> frozenset[str]:
    """PsychoPy and E-Prime put a component's name and a dot in front."""
    name = re.sub(r" \(\d+\)$", "", name)  # as `distinct` numbers a repeated name
    return frozenset({simplify(name), "".join(words(name)), simplify(name.rpartition(".")[2])})


def distinct(names: Iterable[object]) -> list[str]:
    """Tidy names, no two alike: a blank third one is `c3`, and a second `rt` is `rt (2)`."""
    found: dict[str, None] = {}
    seen: Counter[str] = Counter()
    for place, each in enumerate(names, 1):
        name = stem = normalize("NFKC", str(each)).strip() or f"c{place}"
        while name in found:
            seen[stem] += 1
            name = f"{stem} ({seen[stem] + 1})"
        found[name] = None
    return list(found)


def role_of(name: str) -> str | None:
    """What a column of this name usually holds."""
    return min((_ROLE_OF[form] for form in _forms(name) if form in _ROLE_OF), default=None)


def may_name_people(name: str) -> bool:
    return any(_OF_PEOPLE.fullmatch(form) for form in _forms(name))


def is_duration(name: str) -> bool:
    """Whether a column of this name says how long the stimulus lasted."""
    return any(_DURATION.fullmatch(form) for form in _forms(name))


def is_wanted(name: str, asked: Sequence[str]) -> bool:
    """Whether the user named this column, or its name is known as one that varies by trial."""
    return len(name) < 80 and (role_of(name) not in (None, "subject") or is_asked(name, asked))


def is_asked(name: str, asked: Sequence[str]) -> bool:
    """Whether this is among the names that the user gave."""
    return any(matching([name], each) for each in asked)


def holds_counts(names: Iterable[str]) -> bool:
    """Whether a column is named like the number of trials that a row stands for."""
    return any("".join(words(name)) in _COUNTS.split() for name in names)


def candidates(names: Sequence[str], role: str) -> list[list[str]]:
    """The columns that could hold a role, in groups, the surest first."""
    groups = (
        [name for name in names if _forms(name) & set(group.split())] for group in NAMES[role]
    )
    return [group for group in groups if group]


def matching(names: Sequence[str], name: str) -> list[str]:
    """The columns called `name`: exactly, or else but for case and punctuation, or a struct's name."""
    asked = words(name)
    return (
        [each for each in names if each == name]
        or [each for each in names if asked and words(each) == asked]
        or [each for each in names if each.endswith(f".{name}") and not name.isdecimal()]
    )


def named(names: Sequence[str], name: str, flag: str) -> str:
    """The one column that the user means by `name`."""
    matches = matching(names, normalize("NFKC", name).strip())
    if len(matches) != 1:
        problem = "several columns are" if matches else "no column is"
        raise InputError(f"{flag}: {problem} called {name!r}; there are {on_offer(names)}")
    return matches[0]


def in_expression(name: str) -> str:
    """How advice writes a column. A shell would run what stands in backticks."""
    for spelling in (name, "_".join(words(name))):
        if all(part.isidentifier() and not keyword.iskeyword(part) for part in spelling.split(".")):
            return spelling
    return f"`{name}`"


def on_offer(names: Iterable[str]) -> str:
    """Columns to choose from. Those deep in a struct, which may be hundreds, come last."""
    ordered = sorted(names, key=lambda name: max(name.count("."), 1))
    lengths = accumulate(min(len(name), _LONGEST_SHOWN) for name in ordered)
    return listing(ordered, min(40, sum(length <= _LONGEST_LIST for length in lengths)))


def listing(names: Iterable[str], most: int = 40) -> str:
    """Names or labels for a message, on one line. A long one is cut, unless two would read alike."""
    every = list(names)
    shown = every[:most]
    cut = [f"{name[:40]}…{name[-40:]}" if len(name) > _LONGEST_SHOWN else name for name in shown]
    clear = cut if len(set(cut)) == len(set(shown)) else shown
    return ", ".join(map(repr, clear)) + (" and more" if len(every) > most else "")
