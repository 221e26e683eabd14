"""The matrix stiffness method in sparse floating point."""
