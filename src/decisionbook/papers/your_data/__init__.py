"""The chapter on fitting one's own data. It is laid out like a paper, so that the checks cover it."""
