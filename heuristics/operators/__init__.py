"""The compiled removal, insertion and exchange operators of the default SISR search."""
