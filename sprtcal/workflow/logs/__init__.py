"""A bridge's log: what its columns hold, and bringing its rows into a run."""
