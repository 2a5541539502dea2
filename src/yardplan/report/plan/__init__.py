"""The report of an operating plan."""
