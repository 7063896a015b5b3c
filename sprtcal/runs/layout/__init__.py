"""Where the blocks, tables, headings and labels of a run file stand."""
