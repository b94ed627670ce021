"""The chapter on fitting one's own data."""
