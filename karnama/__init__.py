"""Karnama: Iran's labour-market statistics, from raw surveys to a checked, versioned lake."""
