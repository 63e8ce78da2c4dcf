"""A simulated team: who is in it, and the radio between them."""
