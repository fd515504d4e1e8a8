"""Shells and patterns as TOML files, and the names of the shipped species."""

import lazy_loader

# __init__.pyi lists the public names. Each is imported on first use, so that listing and completing
# the names of species does not wait for the geometry.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
