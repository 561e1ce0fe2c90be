"""Signs of life from the nodes whose subscriptions, being best-effort, acknowledge nothing."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

_ASK_AGAIN = 0.5
"""A question is lost if the node has not yet discovered who asks."""


@dataclass
class _Peer:
    client: Any
    answer: Any = None
    asked: float = -math.inf
    has_answered: bool = False


class Pulse:
    """Asks each node for none of its parameters, which nodes answer unless they were told not to."""

    def __init__(self, node: Any) -> None:
        from rclpy.executors import SingleThreadedExecutor

        self._node, self._executor = node, SingleThreadedExecutor(context=node.context)
        self._executor.add_node(node)
        self._peers: dict[str, _Peer] = {}

    @property
    def felt(self) -> bool:
        """Some node has answered, and so would be missed."""
        return any(peer.has_answered for peer in self._peers.values())

    def silence(self, names: Collection[str], now: float) -> float:
        """The longest that one of these nodes has left a question open. Never waits."""
        from rcl_interfaces.srv import GetParameters

        for name in self._peers.keys() - names:
            self._node.destroy_client(self._peers.pop(name).client)
        for name in set(names) - self._peers.keys():
            self._peers[name] = _Peer(self._node.create_client(GetParameters, f"{name}/get_parameters"))
        # A turn does one thing: it takes an answer, or notes that the clients have changed.
        for _ in range(2 * len(self._peers)):
            self._executor.spin_once(timeout_sec=0)
        for peer in self._peers.values():
            answered = peer.answer is not None and peer.answer.done()
            peer.has_answered |= answered
            if answered or (not peer.has_answered and now - peer.asked > _ASK_AGAIN):
                if peer.answer is not None and not answered:
                    peer.client.remove_pending_request(peer.answer)
                peer.answer, peer.asked = peer.client.call_async(GetParameters.Request()), now
        return max((now - peer.asked for peer in self._peers.values() if peer.has_answered), default=0.0)

    def close(self) -> None:
        self._executor.shutdown(timeout_sec=0)
