"""Elastic buckling: characteristic equations, critical factors and modes."""
