"""Control charts: a check thermometer's values, their limits, and what they say of a cell."""
