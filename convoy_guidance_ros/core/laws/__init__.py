"""From the orbit to the nominal command, and the monitor of how well the orbit is held."""
