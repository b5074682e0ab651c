"""Results for people and for programs. Every format renders the same results."""
