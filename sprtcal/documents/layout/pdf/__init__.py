"""Blocks as PDF/A: broken into lines, stacked on pages, and written with pypdf."""
