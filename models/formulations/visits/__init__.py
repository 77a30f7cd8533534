"""The formulations for visits and for freight: one `tight` model for both, and each paper's own."""
