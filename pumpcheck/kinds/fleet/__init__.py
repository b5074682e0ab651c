"""A table with one pump a row."""
