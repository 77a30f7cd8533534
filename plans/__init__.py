"""Answers: solutions and results, the checker that judges them, and the evaluation of given routes."""
