"""Reading and writing robot files."""
