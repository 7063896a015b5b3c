"""A result as it is stored, and whether two results are the same."""
