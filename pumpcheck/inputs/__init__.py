"""Case files, tables and pump curves, read into cases."""
