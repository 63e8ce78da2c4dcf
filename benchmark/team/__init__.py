"""A team's spacing and separation."""
