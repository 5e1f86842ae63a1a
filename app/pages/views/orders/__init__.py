"""The pages on which a carrier, or a dispatcher for it, sends and keeps its orders."""
