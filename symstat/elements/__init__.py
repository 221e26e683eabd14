"""The laws of single members, each derived from its differential equations."""
