"""A measurement of many timed readings: which of them count, and how well their mean is known."""
