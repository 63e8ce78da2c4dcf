"""From the orbit to the command wished for, and the monitor of how well the orbit is held."""
