"""Expressions, TOML documents whose values know their place, and files."""
