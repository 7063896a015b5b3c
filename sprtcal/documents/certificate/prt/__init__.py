"""What a PRT's documents say in place of an SPRT's results, coefficients and table."""
