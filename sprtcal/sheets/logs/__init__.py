"""An instrument's log: its file, its table of samples, and their times."""
