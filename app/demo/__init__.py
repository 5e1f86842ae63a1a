"""An example city day, and the commands that show it to a newcomer."""
