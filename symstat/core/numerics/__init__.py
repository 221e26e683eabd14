"""Floating point: roots, sparse factorisations and Chebyshev series."""
