"""When each day's demands are due, and which nights have begun."""
