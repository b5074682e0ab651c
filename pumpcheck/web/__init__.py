"""The local web page: a second door onto `api`, with no engineering and no reader of its own."""
