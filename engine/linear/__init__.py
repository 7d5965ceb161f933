"""Bayes linear adjustment, kinematics for counts, and life tables."""
