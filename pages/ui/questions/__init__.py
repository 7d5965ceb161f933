"""The questions put to an expert. The solo pages and a workshop's phones use the same ones."""
