"""The pages. Each takes a request, calls `workflow`, and shows the answer."""
