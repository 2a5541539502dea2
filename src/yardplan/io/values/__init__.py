"""What one cell means: a name, a number, a time."""
