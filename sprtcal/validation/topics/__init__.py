"""The cases, by topic. Each topic's module has a `cases()`."""
