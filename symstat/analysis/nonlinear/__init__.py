"""Second-order theory and large displacements, on a mesh of elements."""
