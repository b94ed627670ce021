"""Fitting models to choices and reaction times."""
