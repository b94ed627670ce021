"""The chapter that tries the models on two sets of data that their papers never saw."""
