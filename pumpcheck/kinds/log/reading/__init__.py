"""Reading a log: one pump, or each pump of a station, over time."""
