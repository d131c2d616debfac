"""Obstacles, the shapes of an arm's links, and their contacts."""

from kinematics.collision.file_shapes import (
    FileSolids,
    keep_solids,
    read_solids,
    solids_key,
    solids_ready,
)
from kinematics.collision.obstacles import Box, Floor, Obstacle, has_parts

__all__ = [
    "Box",
    "FileSolids",
    "Floor",
    "Obstacle",
    "has_parts",
    "keep_solids",
    "read_solids",
    "solids_key",
    "solids_ready",
]
