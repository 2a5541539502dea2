"""Beam search on the engine: many yards run side by side, and branch wherever there is a choice."""
