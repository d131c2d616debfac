"""Jogging, paths, and programs of waypoints."""
