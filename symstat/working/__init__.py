"""Steps and figures as data, and the builders that several analyses share."""
