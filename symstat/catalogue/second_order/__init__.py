"""Beam-columns and their imperfections."""
