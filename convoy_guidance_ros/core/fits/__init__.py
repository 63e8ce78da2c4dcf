"""From the targets to the orbit: `fit: paper`, and `fit: tight` with its parts."""
