"""Results as bytes: certificates, tables and reports."""
