"""A first opinion of a photograph, from a small network that has seen only our own shells."""

from .opinion import Glance, glance_at

__all__ = ["Glance", "glance_at"]
