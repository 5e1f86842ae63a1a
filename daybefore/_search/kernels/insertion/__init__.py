"""Finding the cheapest way to put a demand into a plan, on both tiers."""
