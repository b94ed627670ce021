"""The chapter that gives every model the same changing stimulus."""
