"""What everything else stands on: errors, limits, text, exact algebra and numerical tools."""
