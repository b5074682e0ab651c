"""What a reader is told of one case."""
