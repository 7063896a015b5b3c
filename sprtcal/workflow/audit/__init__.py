"""The audit trail: verifying it, exporting it, replaying it and backing it up."""
