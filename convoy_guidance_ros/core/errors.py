"""The one exception that means "the input is at fault"."""


class InputError(ValueError):
    """A setting, message or file that cannot be used. Its text is one line naming the cause."""
