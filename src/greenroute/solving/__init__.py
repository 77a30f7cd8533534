"""The path of `solve`: its options, the choice of a method, and from a finished run to a checked result."""
