"""Two related rates: the posterior, and what a wrong correlation would cost."""
