"""Widgets and charts for many linked quantities: the network, related counts, trials and life tables."""
