"""Changing a run file before it is issued. Each change makes a new file, and keeps the original."""
