"""Who may see the live page, and who may give orders on it."""

import hmac
import ipaddress
from urllib.parse import urlsplit

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.secret_files import read_secret
from convoy_guidance_ros.parameters.page import PageSettings

SHORTEST = 12  # characters


def _read_token(parameter: str, file: str) -> bytes:
    token = read_secret(parameter, file)
    if file and len(token) < SHORTEST:
        raise InputError(f"parameter '{parameter}': a token needs {SHORTEST} characters or more")
    return token.encode()


def _is_loopback(host: str) -> bool:
    try:
        name = urlsplit(f'//{host}').hostname or ''
        return name == 'localhost' or ipaddress.ip_address(name).is_loopback
    except ValueError:
        return False


class Access:
    """Tokens come from files, so that no parameter, log or bag holds them."""

    def __init__(self, settings: PageSettings) -> None:
        self._orders = settings.page_orders
        self._to_view = _read_token('page_token_file', settings.page_token_file)
        self._to_order = _read_token('order_token_file', settings.order_token_file)
        if self._to_view and self._to_view == self._to_order:
            raise InputError("'page_token_file' and 'order_token_file' must hold different tokens")

    def admits(self, host: str, origin: str | None) -> bool:
        """Tell whether a request is the page's own, and no other site's.

        A site can point its own name at loopback, so only a token makes up for a strange name.
        """
        own = origin in (None, f'http://{host}', f'https://{host}')
        return own and (bool(self._to_view) or _is_loopback(host))

    def may_view(self, token: str) -> bool:
        """Tell whether a token shows the page. That for orders does too."""
        return not self._to_view or _same(token, self._to_view) or _same(token, self._to_order)

    def no_orders(self, token: str) -> str:
        """Say why a viewer may give no orders, or return '' if it may."""
        if not self._orders:
            return "orders are off: see 'page_orders'"
        allowed = not self._to_order or _same(token, self._to_order)
        return '' if allowed else 'orders need their own token'


def _same(given: str, token: bytes) -> bool:
    return bool(token) and hmac.compare_digest(given.encode(errors='replace'), token)
