"""The general analyses, each with its working."""
