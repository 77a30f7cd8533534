"""Running MILP solvers on a matrix: HiGHS in this process, and any other in a child process."""
