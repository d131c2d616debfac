"""Qt widgets. Each draws the state and reports what the user wants."""
