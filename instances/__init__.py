"""Problems as data: the classes, their files and recipes, and the arrays that the solvers work on."""
