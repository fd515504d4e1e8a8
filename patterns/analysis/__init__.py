"""What the equations will do, worked out without running them."""
