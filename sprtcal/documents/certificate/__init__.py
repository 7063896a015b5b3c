"""The certificate, notice or draft: described once, and written as a PDF and a DCC."""
