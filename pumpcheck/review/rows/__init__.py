"""One case, many rows: make rows from a case, solve them as one batch, and reduce them."""
