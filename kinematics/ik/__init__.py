"""Inverse kinematics: solvers propose, and one pipeline polishes, verifies and merges."""
