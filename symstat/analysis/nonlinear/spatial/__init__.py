"""Second-order theory of space frames, by the elements of the plane."""
