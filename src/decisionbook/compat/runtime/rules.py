"""What `Close(outliers=)` makes."""

from dataclasses import dataclass

from decisionbook.runtime.rules import Close


@dataclass(frozen=True)
class CloseButForOutliers(Close):
    outliers: float = 0.0  # the share of the numbers that may be further off

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.outliers and not self.why:
            raise ValueError("a loose rule needs its reason, as `why`")

    def excuses(self, share_moved: float) -> bool:
        return share_moved <= self.outliers
