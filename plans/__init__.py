"""Plans: their types and files, their evaluation, their checker, and the run that keeps the best one."""
