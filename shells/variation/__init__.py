"""Individuals of one recipe: the [variation] table, and what a seed makes of it."""
