"""SCI's raw surveys as harmonised tables. What differs from year to year is data, in `data/`."""
