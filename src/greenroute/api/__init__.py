"""The list of public names, and the public functions that are built on top of the solvers."""
