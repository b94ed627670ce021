"""The chapter on Cisek (2006)."""
