"""One module for each mesh format. Each turns textured meshes into bytes."""
