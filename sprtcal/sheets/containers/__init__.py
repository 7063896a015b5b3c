"""The kinds of file, each read into sheets of cells.

`.xlsx` and `.ods` are streamed through the standard library's XML parser, because one pass must
see error values, formulas with no value and hidden rows, and must stop at a limit. calamine hides
the first three and can abort the process on a damaged file; openpyxl needs two slow passes.
"""
