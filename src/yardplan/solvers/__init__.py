"""The methods that make plans."""
