"""Getting the addresses of orders onto the map: in the background, and by people."""
