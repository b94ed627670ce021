"""The book's chapters, a folder each: published values, experiments, figures, claims and prose."""
