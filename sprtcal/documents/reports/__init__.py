"""Documents for the lab itself: workbooks, data frames, plots and the audit log."""
