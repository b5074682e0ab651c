"""A pump over time: the rows of its log are judged as a fleet, and reduced to one result."""
