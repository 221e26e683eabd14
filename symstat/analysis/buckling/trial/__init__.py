"""The energy quotient of a shape that the user proposes for the lowest mode."""
