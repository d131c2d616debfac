"""Reading robot files."""
