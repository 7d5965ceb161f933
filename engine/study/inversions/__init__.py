"""Probabilistic inversions in a study."""
