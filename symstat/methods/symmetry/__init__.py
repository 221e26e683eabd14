"""A symmetric frame solved by halves."""
