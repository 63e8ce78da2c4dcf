"""Where the agent may be: zones and the fence, their clearance, and routes round them."""
