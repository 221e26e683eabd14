"""The member under an axial force."""
