"""CPU and memory."""
