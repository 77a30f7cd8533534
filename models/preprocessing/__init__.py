"""Preprocessing for the exact methods: time-window tightening and arc elimination."""
