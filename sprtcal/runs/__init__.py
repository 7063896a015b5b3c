"""Spreadsheet cells become a checked run, each value knowing its cell."""
