"""Simulated annealing, and the other tasks that Python asks for."""
