"""The trial table: a row a trial, the same for models and animals."""
