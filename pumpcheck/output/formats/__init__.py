"""One writer for each format. They lay out views, and decide nothing."""
