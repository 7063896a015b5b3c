"""A calibrated curve for its user: tables, conversions and files for readouts."""
