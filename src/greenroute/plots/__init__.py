"""Pictures, in matplotlib. Each function takes an optional axis, and returns it."""
