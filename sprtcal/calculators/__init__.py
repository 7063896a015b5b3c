"""The property calculators: typed text or a table of states in; rows, files and charts out."""
