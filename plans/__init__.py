"""Plans: their data types and files, the checker that judges them, and the evaluation of given routes."""
