"""Differences with their uncertainty: between two certificates, and between two cells."""
