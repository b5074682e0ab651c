"""Tables as people keep them: CSV, TSV, spreadsheets and Parquet. Polars is imported from here."""
