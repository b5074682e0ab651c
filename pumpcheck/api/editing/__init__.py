"""Changing a case file through a form, and leaving the rest of its text as it was."""
