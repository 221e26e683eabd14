"""The hand methods, each performed as a person would, and the use of symmetry."""
