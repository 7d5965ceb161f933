"""Several experts: the room, its rounds and keys, and how their answers are combined."""
