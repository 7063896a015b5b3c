"""Plots that need no plotting library: described once, and drawn in a PDF or as SVG."""
