"""The parts of a cowry: its body, one module for each feature, its map and its grid."""
