"""The rows of each block become the records of a run."""
