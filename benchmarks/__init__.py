"""Each kernel against its peer. A module here has a function `compare() -> list[Comparison]`."""
