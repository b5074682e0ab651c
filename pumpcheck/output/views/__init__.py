"""What a reader is told, as plain data: a case, a fleet, a trace, the rules."""
