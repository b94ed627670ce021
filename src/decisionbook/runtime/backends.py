"""The two back ends that every circuit has."""

from decisionbook.errors import check_choice


def check_backend(name: str) -> None:
    check_choice("backend", name, ("fast", "reference"))
