"""The compiled steps of the default SISR search: removal, insertion, exchange, and keeping pairs in time."""
