"""Files, documents, encodings and errors. Nothing here knows of pumps."""
