"""A rehearsal or a flight as one HTML file that plays it."""
