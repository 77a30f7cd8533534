"""The papers' algorithms, one module a paper, each as a function of a `Walk` and of its parameters."""
