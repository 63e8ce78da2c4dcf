"""The stages of one step of guidance, and the records that pass between them."""
