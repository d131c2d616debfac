"""What Formulas mode draws on the arm."""
