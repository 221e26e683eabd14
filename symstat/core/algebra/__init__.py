"""Exact rational functions on flint polynomials, their signs, and linear equations in them."""
