"""Range and tracking error, beside the rivals."""
