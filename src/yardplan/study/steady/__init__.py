"""Long runs of a yard, and what they say about its capacity."""
