"""What was issued: one document, the history, and what a new run takes from it."""
