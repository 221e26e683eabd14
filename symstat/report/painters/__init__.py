"""One module for each kind of drawing, with `size(drawing, width)` and `paint(drawing, figure)`."""
