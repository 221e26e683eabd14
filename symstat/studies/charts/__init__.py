"""Design charts."""
