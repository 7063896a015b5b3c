"""Measurement assurance: the lab's own history guards each certificate."""
