"""The scale and the seed at which a chapter's experiments run."""

from typing import Self, TypeVar

from pydantic import Field, model_validator

from decisionbook.errors import check_choice
from decisionbook.runtime.parameters import ParameterSet
from decisionbook.runtime.seeds import derive_seed

Size = TypeVar("Size")


class Run(ParameterSet):
    """A chapter's scale and seed. "paper" is the papers' own scale or more; "quick" is for trying."""

    profile: str = "paper"
    seed: int = Field(default=0, ge=0)

    @model_validator(mode="after")
    def _check_profile(self) -> Self:
        check_choice("profile", self.profile, ("paper", "quick"))
        return self

    def scale(self, *, paper: Size, quick: Size, probe: Size | None = None) -> Size:
        """The size for this profile. `probe` is for a kept study, and is `quick` if left out."""
        return paper if self.profile == "paper" else quick

    def seed_for(self, *labels: str | int) -> int:
        """A seed for the part of the work that `labels` name, independent of every other's."""
        return derive_seed(self.seed, *labels)


class Probe(Run):
    """The least size at which a study still runs nearly all of its code."""

    def scale(self, *, paper: Size, quick: Size, probe: Size | None = None) -> Size:
        return quick if probe is None else probe
