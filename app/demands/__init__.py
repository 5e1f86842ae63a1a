"""What carriers ask to have delivered, from submission to a frozen problem."""
