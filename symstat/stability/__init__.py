"""Stability functions, buckling, second-order and large-displacement analysis."""
