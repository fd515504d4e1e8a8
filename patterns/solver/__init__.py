"""Running a pattern: its cells, its parameters and the kernel that is compiled for it."""
