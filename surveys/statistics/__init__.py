"""Design-based estimates and panels from the harmonised surveys. Plain functions of data frames."""
