"""Capacity studies, sweeps and comparisons."""
