"""Problems as data: their classes, file formats and recipes, and the arrays that the solvers work on."""
