"""The frame as data, and the reader that checks a model file into it."""
