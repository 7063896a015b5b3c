"""A reduction and a procedure become a result, with its checks and verdict."""
