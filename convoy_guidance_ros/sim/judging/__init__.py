"""What a verdict is made from: laps, causes, findings and cures."""
