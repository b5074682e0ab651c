"""What a reader is told of an acceptance test."""
