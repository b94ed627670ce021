"""The chapter on Wang (2002), and on Wong et al. (2007)."""
