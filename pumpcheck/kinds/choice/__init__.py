"""Choosing a pump: every curve of a catalogue is checked, and the best comes first."""
