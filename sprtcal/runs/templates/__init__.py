"""Blank workbooks."""
