"""What checks the outcome: whether the vehicle answers, what it can do, and the standoff."""
