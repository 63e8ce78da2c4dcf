"""Keeps names from feeds and files from spoiling a document."""

import re

NOT_XML = re.compile('[^\t\n\r -\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]')


def legal(text: str) -> str:
    """Replace the characters that XML cannot hold, even escaped."""
    return NOT_XML.sub('\N{REPLACEMENT CHARACTER}', text)
