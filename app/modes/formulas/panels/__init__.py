"""The sheet, and the controls above it."""
