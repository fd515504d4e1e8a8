"""The window, and the controls that are painted in it."""
