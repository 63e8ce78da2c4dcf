"""Whether the promises hold through faults."""
