"""The data model, its file formats, the recipes and the checker."""
