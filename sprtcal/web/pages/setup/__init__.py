"""The pages that set up a lab."""
