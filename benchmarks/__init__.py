"""Measurements of plan quality, speed and endurance. Each runs as `python -m benchmarks.NAME`."""
