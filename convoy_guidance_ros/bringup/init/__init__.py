"""`convoy_guidance init`: a first profile, from a few figures."""
