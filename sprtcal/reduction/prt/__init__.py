"""A secondary or industrial PRT: points at any temperatures, a least-squares curve, and errors."""
