"""The International Temperature Scale of 1990, for platinum resistance thermometers."""
