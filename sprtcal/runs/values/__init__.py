"""What a cell means, once its column is known."""
