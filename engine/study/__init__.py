"""The study: what people said, where it is kept, and what follows from it."""
