"""What each section of a certificate says, as plain blocks."""
