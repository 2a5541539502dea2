"""Dispatching by rule of thumb: the greedy method, and the search's guess at how a yard will go on."""
