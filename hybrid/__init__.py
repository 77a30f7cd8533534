"""The methods that need both the models and the heuristics."""
