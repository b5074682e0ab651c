"""Reading and showing values with units. Inside pumpcheck every value is in SI."""
