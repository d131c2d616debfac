"""Lessons: their files, their numbers and formulas, and stepping through them. No Qt here."""
