"""What runs a program: NumPy, numba, pairs of doubles and mpmath."""
