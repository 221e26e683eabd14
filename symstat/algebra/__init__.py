"""Exact algebra on flint polynomials, with SymPy at the edge."""
