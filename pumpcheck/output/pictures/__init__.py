"""The pictures of the HTML report, as inline SVG."""
