"""A plant's own data in a study: pools, logs, validation and spares."""
