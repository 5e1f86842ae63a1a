"""What carriers ask to have delivered or picked up, and their standing orders and customers."""
