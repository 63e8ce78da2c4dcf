"""Fixes from phones, in the OsmAnd protocol: a query, a form, or Traccar Client's JSON."""

import hmac
import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any
from urllib.parse import parse_qsl, unquote

from convoy_guidance_ros.core.errors import InputError
from convoy_guidance_ros.feeds.fix import Fix, Moment, read_accuracy, read_date, read_number
from convoy_guidance_ros.feeds.sender_list import SenderList

MILLISECONDS = 1e11  # A greater timestamp is in ms: as seconds, it would be in the year 5138.
MOST_FIELDS = 100
WRONG_SECRET = "it lacks the secret in 'feed_secret_file'"


class PhoneFeed:
    """Answers requests. With a `secret`, each must have it as its path, or as `secret`.

    A phone repeats a fix until it is answered with 200, and sends no later one meanwhile. So that
    is the answer to every fix that can be read, whether it is used or not.
    """

    def __init__(self, senders: SenderList, secret: str = '') -> None:
        self._senders, self._secret = senders, secret

    def receive(self, target: str, body: bytes, address: str, now: Moment) -> tuple[int, str]:
        """Take a request for `target`, its path and query. Return the answer's status and text."""
        path, _, query = target.partition('?')
        try:
            fields = _form(query) | _body(body.decode(errors='replace').strip())
            if not self._has_secret(unquote(path).strip('/'), fields.get('secret', '')):
                self._senders.refuse(WRONG_SECRET, address, now)
                return HTTPStatus.FORBIDDEN, WRONG_SECRET
            device, fix = self._device(fields), _fix(fields)
        except InputError as error:
            self._senders.refuse(str(error), address, now)
            return HTTPStatus.BAD_REQUEST, str(error)
        try:
            self._senders.admit([device], address, now)
        except InputError as error:
            fix = str(error)
        unused = self._senders.update([device], fix, address, now)
        return HTTPStatus.OK, unused and f'not used, as {unused}'

    def _has_secret(self, *offers: object) -> bool:
        secret = self._secret.encode()
        return not secret or any(
            hmac.compare_digest(str(each).encode(errors='replace'), secret) for each in offers
        )

    def _device(self, fields: Mapping[str, Any]) -> str:
        device = next(
            (fields[key] for key in ('id', 'deviceid', 'device_id') if key in fields), ''
        )
        if not isinstance(device, str | int) or not (name := str(device).strip()):
            raise InputError("it has no 'id'")
        if self._secret and self._secret in name:
            raise InputError('its id holds the secret')  # Ids are shown, and recorded.
        return name


def _form(text: str) -> dict[str, Any]:
    try:
        return dict(parse_qsl(text, max_num_fields=MOST_FIELDS))
    except ValueError:
        raise InputError(f'it has over {MOST_FIELDS} fields') from None


def _body(text: str) -> dict[str, Any]:
    """Return a form's fields, or those of JSON under the same names."""
    if not text.startswith('{'):
        return _form(text)
    try:
        fields = json.loads(text)
    except (ValueError, RecursionError):
        raise InputError('its JSON is damaged') from None
    location = fields.get('location')
    if isinstance(location, list) and location:  # A batch, oldest first.
        location = location[-1]
    if isinstance(location, dict) and isinstance(coords := location.get('coords'), dict):
        fields['timestamp'], fields['accuracy'] = location.get('timestamp'), coords.get('accuracy')
        fields['lat'], fields['lon'] = coords.get('latitude'), coords.get('longitude')
    return fields


def _fix(fields: Mapping[str, Any]) -> Fix | str:
    """Return the fix, or why there is none. Speed is left out, as its unit is not known."""
    latitude, longitude = fields.get('lat'), fields.get('lon')
    if latitude is None and isinstance(fields.get('location'), str):
        latitude, _, longitude = fields['location'].partition(',')
    if latitude is None or str(fields.get('valid')).lower() in ('false', '0'):
        return 'it has no fix'
    time = _time(fields.get('timestamp'))
    return Fix(
        read_number(latitude, 'lat'),
        read_number(longitude, 'lon'),
        time,
        read_accuracy(fields.get('accuracy')),
        may_stand=time is not None,
    )


def _time(timestamp: object) -> float | None:
    if timestamp is None:
        return None
    try:
        number = read_number(timestamp, 'timestamp')
    except InputError:
        return read_date(timestamp, 'timestamp')
    return number / 1e3 if number > MILLISECONDS else number
