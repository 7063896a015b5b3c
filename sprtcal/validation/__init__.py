"""The software validation: published cases that ship with sprtcal, and the report on them."""
