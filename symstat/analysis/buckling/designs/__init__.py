"""The lowest critical factor of many designs at once."""
