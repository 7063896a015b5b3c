"""The lab folder: `lab.toml` and `standards.xlsx` as frozen settings."""
