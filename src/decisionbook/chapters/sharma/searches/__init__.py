"""How the tuned values were found. These networks take no part in the chapter."""
