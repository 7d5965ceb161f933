"""Failure rates that borrow strength: joint priors, pools, event logs and spares."""
