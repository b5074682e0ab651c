"""The times in a table: which columns hold them, and what they say."""
