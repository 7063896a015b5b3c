"""Any table file, in and out. Nothing here knows of thermometers."""
