"""The reports of capacity studies, sweeps and comparisons."""
