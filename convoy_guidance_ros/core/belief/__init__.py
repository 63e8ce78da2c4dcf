"""What is made of the reports: how often they come, which to doubt, and how much room to leave."""
