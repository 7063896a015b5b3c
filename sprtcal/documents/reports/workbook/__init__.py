"""The results workbook: the tables of results, then live formulas that redo the arithmetic."""
