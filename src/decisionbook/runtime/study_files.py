"""A kept study's two files: its sealed results, and the stamp of the code that is known to give them."""

import json
from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

from decisionbook.runtime import storage
from decisionbook.runtime.cache import checksum
from decisionbook.runtime.files import replacing
from decisionbook.runtime.variants import Variant


class Kept(NamedTuple):
    """Each list follows the plan's variants. Their names are only for people, and may change."""

    designs: list[str]  # the arguments of each variant's units
    results: list[list[Any]]
    probe: list[list[Any]]  # the results of the same plan at its least size
    seconds: float
    checksum: str


def read(file: Path) -> Kept:
    """Raises any of a dozen errors, if the file is missing or damaged."""
    return _unsealed(file, sha256(file.read_bytes()).digest())


def write(
    file: Path,
    designs: Mapping[Variant, str],
    results: Mapping[Variant, list[Any]],
    probe: Mapping[Variant, list[Any]],
    seconds: float,
) -> None:
    study = {
        "design": {str(variant): design for variant, design in designs.items()},
        "probe": numbered(probe),
        "units": numbered(results),
        "seconds": seconds,
    }
    study = storage.as_stored(study)
    file.parent.mkdir(exist_ok=True)
    sealed = storage.flatten({"study": study, "checksum": checksum(study)})
    storage.save(file, storage.packed(sealed))


def numbered(results: Mapping[Variant, list[Any]]) -> dict[str, dict[int, Any]]:
    """Storage and comparison look inside dicts, and take a list for an array."""
    return {str(variant): dict(enumerate(units)) for variant, units in results.items()}


def stamp_file(file: Path) -> Path:
    return file.with_suffix(".stamp.json")


def read_stamp(file: Path) -> dict[str, str]:
    """Empty if there is none that can be read."""
    try:
        return dict(json.loads(stamp_file(file).read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def write_stamp(file: Path, stamp: Mapping[str, str]) -> None:
    with replacing(stamp_file(file)) as draft:
        draft.write_text(json.dumps(stamp, indent=1) + "\n", encoding="utf-8", newline="\n")


@cache
def _unsealed(file: Path, _digest: bytes) -> Kept:
    """Unpacking takes up to a second, so it is redone only if the file's bytes change."""
    stored = storage.load(file)
    study = stored["study"]
    if stored["checksum"] != checksum(study):
        raise ValueError(f"{file} was edited")
    return Kept(
        designs=list(map(str, study["design"].values())),
        results=[list(units.values()) for units in study["units"].values()],
        probe=[list(units.values()) for units in study["probe"].values()],
        seconds=float(study["seconds"]),
        checksum=str(stored["checksum"]),
    )
