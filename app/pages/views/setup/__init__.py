"""The pages of what holds from day to day."""
