"""Properties of moist air, water, argon and potassium."""
