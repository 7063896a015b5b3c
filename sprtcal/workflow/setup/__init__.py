"""Setting up a lab: its settings, its standards, and the file that starts its workbench."""
