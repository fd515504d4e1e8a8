"""What can be done with any triangle mesh, whatever it is a mesh of."""
