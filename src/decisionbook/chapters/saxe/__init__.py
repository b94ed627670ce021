"""The chapter on Saxe & Herbach."""
