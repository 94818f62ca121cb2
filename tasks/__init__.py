"""Steps of the refresh: read tables, call a plain function, stage tables."""
