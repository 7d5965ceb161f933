"""The widgets and charts of the Posterior page."""
