"""How many typed addresses the service places, and how far off."""
