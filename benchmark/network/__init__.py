"""Real nodes over a network that loses packets or is split."""
