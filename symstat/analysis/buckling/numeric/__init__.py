"""The critical factors and modes of a frame of numbers."""
