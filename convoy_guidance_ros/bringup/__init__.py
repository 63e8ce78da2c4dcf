"""Which nodes run, and with which parameters."""
