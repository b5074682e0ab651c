"""The pictures of one case. They draw solved values, and compute none."""
