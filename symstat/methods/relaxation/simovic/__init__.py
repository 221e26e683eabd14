"""Simović's procedures for symmetric frames on inclined struts."""
