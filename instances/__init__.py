"""Problems as data: their classes, units, files, recipes and input errors, and the solvers' arrays."""
