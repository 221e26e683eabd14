"""What an analysis returns, and how every quantity is read from it."""
