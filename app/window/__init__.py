"""Assembles the panels and the viewport into a window."""
