"""The methods that lock a frame and release its locks one at a time."""
