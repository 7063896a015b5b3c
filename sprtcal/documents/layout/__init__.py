"""The blocks and plots that any document is made of, and how they are set on a page."""
