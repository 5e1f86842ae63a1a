"""The arc model of §6.2 in CP-SAT, for either fleet. `exact` and `first_tier` build on it."""
