"""`study`: list the kept studies, or compute, confirm or verify them."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from decisionbook.checking.chapters import Chapter, chapter_names
from decisionbook.errors import InputError, check_choice
from decisionbook.runtime.files import check_writable
from decisionbook.runtime.parallel import working
from decisionbook.runtime.run import Run
from decisionbook.runtime.settings import settings, using
from decisionbook.runtime.studies import UNCONFIRMED, Fault, Study


@dataclass(frozen=True)
class StudyStatus:
    """One kept study."""

    name: str  # such as "cisek-walks"
    about: str  # which numbers it gives
    arms: int  # its variants
    units: int
    bytes: int  # of its file
    seconds: float  # that its units took, in all; 0 if its file cannot be read
    current: bool  # whether today's code gives it
    verified: bool  # whether it was computed whole to find that out
    recomputed: int  # how many of its units were just held against its file
    reasons: tuple[str, ...]  # why it is not current, with the mend


def study(
    names: Iterable[str] | str = (),
    *,
    verify: bool = False,
    confirm: bool = False,
    data: Path | str | None = None,
    jobs: int | None = None,
) -> list[StudyStatus]:
    """List the kept studies, holding each one's stamp and probe against today's code.

    `names` are studies, or chapters for all of theirs. Those are first computed whole, and written
    into the package; an interrupted run resumes from the cache.

    `confirm` and `verify` act on those named instead, or without names on all. `confirm` recomputes
    a unit of each variant of an unconfirmed study, and renews its stamp if they agree. `verify`
    computes them whole from an empty cache, holds them against their files, and writes nothing.

    `data` is the folder of other people's files. A study that lacks its files is refused if named,
    and otherwise only listed. `jobs` limits the cores in use.
    """
    names = [names] if isinstance(names, str) else list(names)
    if verify and confirm:
        raise InputError("--verify writes nothing, and --confirm writes stamps; give one of them")
    if data is not None and not Path(data).is_dir():
        raise InputError(f"there is no folder {data}; --data takes that of other people's files")
    folder = settings().data if data is None else Path(data).absolute()
    with working(not verify, jobs), using(data=folder):
        chosen = _named(names)
        if names:
            _refuse_early(chosen, writes=not verify, confirm=confirm)
        if names and not (verify or confirm):
            for kept in chosen:
                kept.keep()
        return [_status(kept, verify, confirm) for kept in chosen]


def _refuse_early(chosen: list[Study], writes: bool, confirm: bool) -> None:
    """Before any long work. A study with nothing to confirm needs neither its files nor a write."""
    for kept in chosen:
        if confirm and not _is_unconfirmed(kept.fault()):
            continue
        kept.require_files()
        if writes:
            check_writable(kept.file if kept.file.parent.is_dir() else kept.file.parent)


def _is_unconfirmed(fault: Fault | None) -> bool:
    return fault is not None and fault.state == UNCONFIRMED


def _named(names: list[str]) -> list[Study]:
    """In the order of their definition, since a study may build on an earlier one."""
    owners = {each: name for name in chapter_names() for each in Chapter(name).studies}
    for name in names:
        check_choice("study", name, [*(each.name for each in owners), *chapter_names()])
    return [
        each
        for each, owner in owners.items()
        if not names
        or each.name in names
        or (owner in names and not (each.optional and each.missing_files()))
    ]


def _status(kept: Study, verify: bool, confirm: bool) -> StudyStatus:
    planned, missing = kept.units(Run()), kept.missing_files()
    fault = kept.fault(probe=True)
    can_compute = not missing and (fault is None or _is_unconfirmed(fault))
    units = sum(map(len, planned.values()))
    recomputed = 0
    if can_compute and verify:
        fault = kept.verify()
        recomputed = units
    elif can_compute and confirm and fault:
        fault = kept.confirm()
        recomputed = kept.sample_size()
    needs = f", with --data for {', '.join(missing)}" if missing else ""
    return StudyStatus(
        name=kept.name,
        about=kept.about,
        arms=len(planned),
        units=units,
        bytes=kept.file.stat().st_size if kept.file.is_file() else 0,
        seconds=_seconds(kept),
        current=fault is None,
        verified=verify and can_compute,
        recomputed=recomputed,
        reasons=(f"it {fault}{needs}",) if fault else (),
    )


def _seconds(kept: Study) -> float:
    try:
        return round(kept.read().seconds, 1)
    except Exception:  # missing or damaged, as its state says
        return 0.0
