"""Minimum-information probabilistic inversion, and the formulas it works on."""
