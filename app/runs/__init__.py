"""Runs: a frozen problem, its place in the queue, and its plan."""
