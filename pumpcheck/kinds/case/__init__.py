"""One pump at its duty, with its scenarios."""
