"""Evaluation: what a plan amounts to, and how the designs of a system compare."""
