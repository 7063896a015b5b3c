"""A log of samples: one of its columns is read, and converted columns are added to it."""
