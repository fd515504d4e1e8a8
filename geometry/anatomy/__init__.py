"""A snail's anatomy: what it has besides a coiled wall and sculpture. Each kind is one module.

Lengths are in the units of the generating curve, as they are at an adult's lip.
"""
