"""Turns the network and the demands of one day into the problem file that a run solves."""
