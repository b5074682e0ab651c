"""A pump over time: its log's rows are judged as a fleet, and reduced to one result."""
