"""report.html: one offline page for each command, in plain HTML and inline SVG."""
