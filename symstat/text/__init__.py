"""Text in and out: expressions, TOML files and atomic writing."""
