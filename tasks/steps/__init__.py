"""One module per topic. Each has `GROUPS`, the groups of steps that it adds to the refresh."""
