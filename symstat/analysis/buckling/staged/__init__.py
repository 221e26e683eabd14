"""The characteristic equation of any frame as a determinant in short definitions."""
