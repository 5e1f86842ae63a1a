"""How a budget of time or iterations is spent."""
