"""Results as bytes (PDF, DCC, JSON, workbook, tables, charts), and back from JSON and PDF."""
