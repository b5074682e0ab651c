"""The writers of the formats. They lay out views, and decide nothing."""
