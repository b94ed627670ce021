"""The closing chapter. It is laid out like a paper, so that the checks cover it."""
