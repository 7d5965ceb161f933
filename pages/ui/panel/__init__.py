"""Widgets and charts for combining and scoring experts."""
