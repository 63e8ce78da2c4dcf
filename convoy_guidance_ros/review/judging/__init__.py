"""What a verdict is made from: laps, causes and findings."""
