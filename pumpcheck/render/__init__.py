"""The parts of a report as plain data, and how each is shown as text, Markdown or HTML."""
