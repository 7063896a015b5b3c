"""The use cases, one to a module: the only place that joins the other parts."""
