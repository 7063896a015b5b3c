"""Certifying, amending and approving, and the steps that they share on the way to a number."""
