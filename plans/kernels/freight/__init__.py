"""Routes of freight: a mix of trucks, and time-dependent speeds."""
