"""The gate before publishing: Great Expectations suites made from the table declarations, and checks across tables."""
