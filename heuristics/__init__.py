"""The compiled search: a working plan, the operators that change it, and each family's primitives."""
