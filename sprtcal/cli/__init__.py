"""The command line: take a request, call `workflow`, show the answer."""
