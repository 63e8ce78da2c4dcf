"""Several agents on one orbit, with no leader. docs/team.md has the rules."""
