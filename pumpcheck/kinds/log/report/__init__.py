"""What a reader is told of a log."""
