"""What Formulas mode shows, without Qt."""
