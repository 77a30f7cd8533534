"""Formulations of the rides family. Nodes are numbered as in `Network`."""
