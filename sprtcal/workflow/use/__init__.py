"""Using a calibration: finding it, tabulating it and converting with it."""
