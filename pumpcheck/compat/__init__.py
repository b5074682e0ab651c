"""Reading what earlier releases stored. It lists only old names, so new ones need no change."""
