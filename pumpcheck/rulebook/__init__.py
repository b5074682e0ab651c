"""Rule files as quantities, relations, checks and packs. The formulas become sympy trees."""
