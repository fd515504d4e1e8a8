"""The anatomy of a bivalve. Each kind is one module."""
