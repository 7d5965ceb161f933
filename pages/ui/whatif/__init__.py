"""The What-if page: its settings, its views and their charts."""
