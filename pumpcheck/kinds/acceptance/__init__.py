"""A test of a pump against its guarantee."""
