"""A run becomes corrections, ratios, fits and uncertainties. Pure functions."""
