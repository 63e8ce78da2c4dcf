"""Calls a service without waiting for its answer."""

import math
import time
from typing import Any

from rclpy.client import Client

from convoy_guidance_ros.nodes.shell import Shell


class Service:
    """Each call gives up those that are still unanswered, which rclpy would keep for ever."""

    def __init__(self, client: Client) -> None:
        self.called_at = -math.inf  # s of real time
        self.pending: list[Any] = []  # the futures of the last call, until `answer` has taken it
        self._client = client

    @classmethod
    def of_mavros(cls, node: Shell, kind: type, name: str) -> 'Service':
        """Return one of the services in `mavros_namespace`."""
        return cls(node.create_client(kind, node.below('mavros_namespace', name)))

    @property
    def absence(self) -> str:
        """That nothing serves it, or '' if it is ready."""
        return '' if self._client.service_is_ready() else f'nothing serves {self._client.srv_name}'

    def call(self, *requests: Any) -> None:
        """Send the requests."""
        for future in self.pending:
            self._client.remove_pending_request(future)
        self.pending = list(map(self._client.call_async, requests))
        self.called_at = time.monotonic()

    def answer(self) -> Any:
        """Return the response to the last request once, when it has come, and otherwise None."""
        return self.pending.pop().result() if self.pending and self.pending[-1].done() else None
