"""The only nodes that know MAVROS. None of them arms a vehicle or changes its mode."""
