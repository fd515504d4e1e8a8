"""The ground floor: errors, checks, tables and files. It imports nothing else of ours."""
