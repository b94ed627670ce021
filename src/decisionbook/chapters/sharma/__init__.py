"""The chapter on Sharma et al. (2016)."""
