"""Simulated annealing on a finished plan.

A plan is reduced to the hump order and a list of assembly jobs, each a set of directions to pull.
Everything starts as early as that order allows, and a pull takes its direction's oldest cars. A change
then reaches only a few jobs, so it is costed some fifty times faster than by running the engine.
The price is that the bowl's tracks are only given out afterwards, which can fail in a cramped bowl.
"""
