"""The working of the hand methods."""
