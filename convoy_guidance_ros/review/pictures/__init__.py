"""The report and the animation of a run."""
