"""Where an arm can reach, on which branches, and in which orientations."""
