"""Routes of rides: pickups and deliveries, with time windows, seats, ride limits, breaks and tanks."""
