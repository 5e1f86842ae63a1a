"""Reads a plan against its problem: trips, journeys, hours, travel and prices.

Everything that reports on a plan reads it here. The checker has its own reading.
"""
