"""The elementary changes to a plan. Each keeps loads, counts and cost right."""
