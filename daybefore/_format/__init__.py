"""The problem file and the plan file, as models."""
