"""The page for the crew, and its server. A rehearsal, a bag and a live node all fill it."""
