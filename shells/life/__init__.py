"""What makes a shell one that has lived: its ink, its history, its lining and its wear."""
