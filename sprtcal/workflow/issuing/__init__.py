"""The steps that `certify`, `amend` and `approve` share on the way to a numbered document."""
