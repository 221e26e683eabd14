"""Entries on the hand methods for swaying frames."""
