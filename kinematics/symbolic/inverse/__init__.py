"""The inverse kinematics of one arm, worked step by step from its geometry."""
