"""Saturated ice, liquid water and steam, after ASHRAE Fundamentals, chapter 1, Table 3."""

from sprtcal.properties.water._saturation import Saturation, saturation

__all__ = ["Saturation", "saturation"]
