"""Printable solids, from any closed parts. `body.body_of` makes one, and `checking` measures it."""
