"""The compiled yard: its flat state, the six events, and the record of what happened."""
