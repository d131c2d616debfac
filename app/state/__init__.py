"""What the user has set up, and undo. No Qt."""
