"""Lines: the generating curves, the helico-spiral, and the frame that holds one on the other."""
