"""The widgets and charts of the pages on validation and spares."""
