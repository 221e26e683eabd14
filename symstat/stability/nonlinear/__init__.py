"""What the second-order and the large-displacement analysis share, and their elements."""
