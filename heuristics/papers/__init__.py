"""The papers' algorithms, one module a paper. Each is a function of a `Walk` and of its parameters."""
