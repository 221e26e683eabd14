"""Entries on space frames, arches and rings, and beams on a bed."""
