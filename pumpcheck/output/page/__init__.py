"""What the web page shows, as plain data."""
