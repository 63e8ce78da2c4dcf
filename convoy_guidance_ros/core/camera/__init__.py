"""Where a camera looks, how it is turned there, and what it then sees."""
