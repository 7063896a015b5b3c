"""Rows of readings become measurements, each with its temperature."""
