"""Typed addresses: where each is known to be, and how a Nominatim server is asked."""
