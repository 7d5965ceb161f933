"""The views of the Observables page."""
