"""From what the readers found to tracks, with the checks that hold for every format."""
