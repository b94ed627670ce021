"""What the search path of `decisionbook.report` includes."""
