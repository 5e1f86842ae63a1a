"""Searches for the best sites for satellites, round by round through the queue."""
