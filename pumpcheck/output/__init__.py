"""One small module for each format. All of them render the same results."""
