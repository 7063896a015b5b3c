"""The published cases that ship with sprtcal. Each topic's module has a `cases()`."""
