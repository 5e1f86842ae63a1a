"""The standing network: places, fleets, travel profiles and their calendars."""
