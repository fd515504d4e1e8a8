"""The half of the viewer that knows no toolkit: the design, its edits and its growing."""
