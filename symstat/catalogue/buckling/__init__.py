"""Entries on stability."""
