"""The journey beyond the orbit: the battery, the way home, orders and the route."""
