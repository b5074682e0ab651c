"""An engineer's own notes or data sheet, read line by line and matched by meaning."""
