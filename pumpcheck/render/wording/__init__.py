"""Numbers, formulas and sentences as people read them."""
