"""Functions of x along a member: their values, their pieces and their integrals."""
