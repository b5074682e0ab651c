"""What a verdict rests on, who signed it, and what has changed since."""
