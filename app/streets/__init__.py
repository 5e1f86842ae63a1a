"""Travel times and road shapes from OSRM servers."""
