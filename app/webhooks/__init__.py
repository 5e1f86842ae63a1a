"""Signed messages that tell other systems how a run ended."""
