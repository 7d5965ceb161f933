"""The widgets and charts of the pages on a plant's own data."""
