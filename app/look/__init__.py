"""Colours, fonts and legends, shared by the 3D view and the panels."""
