"""Measurements become R(TPW), ratios, points and fitted curves."""
