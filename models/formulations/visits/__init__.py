"""The formulations for visits and for freight. One `tight` model covers both, and each has its paper's."""
