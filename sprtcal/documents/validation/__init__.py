"""The software validation report, as a PDF and as JSON."""
