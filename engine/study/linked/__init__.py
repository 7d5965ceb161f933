"""Many linked quantities in a study: the network, related counts and life tables."""
