"""The kinds of run. Each has a folder with its reading, review, result and report."""
