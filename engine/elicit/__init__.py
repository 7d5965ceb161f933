"""From judgements to distributions and correlations, for one expert or several."""
