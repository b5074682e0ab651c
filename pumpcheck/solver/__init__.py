"""The dependency graph of a case, the plan made from it, and its evaluation on arrays."""
