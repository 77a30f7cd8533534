"""The methods behind `solve`, put together from the models and the heuristics."""
