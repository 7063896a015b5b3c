"""Charts of fluid properties, drawn with matplotlib."""
