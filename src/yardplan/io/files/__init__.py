"""Bytes to text, rows and sheets, within the limits on size."""
