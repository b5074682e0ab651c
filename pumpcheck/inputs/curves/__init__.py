"""Pump curves: typed, in a file, traced from a chart, or one of a catalogue."""
