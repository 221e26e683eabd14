"""The lowered frame in floating point, as arrays over all its members."""
