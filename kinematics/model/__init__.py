"""One immutable robot from any description, with its forward kinematics."""
