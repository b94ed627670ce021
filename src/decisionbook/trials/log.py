"""What the reader tells the user: how it read a table, and what it doubts."""

from dataclasses import dataclass, field, replace
from typing import Self

from decisionbook.errors import InputError


@dataclass
class Log:
    """`sided` is false where only accuracy is known, so that a choice of +1 means a correct one.

    `by_accuracy` says that rows were selected by their accuracy, which then shows no misreading.
    `mends` holds advice in the file's own names, for faults that show only once it is scored.
    """

    trust: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    sided: bool = True
    by_accuracy: bool = False
    mends: dict[str, str] = field(default_factory=dict)

    def note(self, text: str) -> None:
        self.notes.append(text)

    def warn(self, text: str) -> None:
        self.warnings.append(f"{text[0].upper()}{text[1:]}.")

    def refuse(self, text: str) -> None:
        """For what real data hardly ever do. With --trust it is only a warning."""
        if not self.trust:
            raise InputError(f"{text} (or give --trust if the data really are so)")
        self.warn(text.partition("; ")[0])

    def copy(self) -> Self:
        return replace(self, notes=[*self.notes], warnings=[*self.warnings], mends={**self.mends})
