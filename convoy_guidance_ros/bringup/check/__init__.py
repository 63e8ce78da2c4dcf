"""`convoy_guidance check`: whether a live system has what a profile needs."""
