"""Analyses that know no paper: psychometrics, roots and phase planes."""
