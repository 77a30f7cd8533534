"""Routes of visits: time windows, synchronised pairs, and chosen speeds."""
