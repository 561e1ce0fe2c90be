"""A stand-in for rosbridge, after the source of rosbridge_suite. As the real one does, it

- answers pings on one thread, and works through a client's messages on another;
- discards what still waits when the connection closes;
- tells a client nothing of a wrong type or a malformed message;
- takes a type with `/msg/` in it only under ROS 2.
"""

import json
import queue
import threading
from contextlib import contextmanager, suppress

from websockets.exceptions import ConnectionClosed
from websockets.sync.server import serve

FIELDS = {"Twist": {"linear", "angular"}, "TwistStamped": {"header", "twist"}}


class Bridge:
    """`robot` is the type that the robot subscribes with, and `published` what it gets."""

    def __init__(self, robot="Twist", ros=2, rosapi=True, echoes=True, greeting=None):
        self.robot, self.ros, self.rosapi, self.echoes, self.greeting = robot, ros, rosapi, echoes, greeting
        self.published, self.topics, self.connections = [], set(), 0
        self.awake = threading.Event()
        self.awake.set()
        self.stall_after = None

    @contextmanager
    def serving(self):
        with serve(self._attend, "127.0.0.1", 0) as server:
            threading.Thread(target=server.serve_forever).start()
            try:
                yield f"ros:ws://127.0.0.1:{server.socket.getsockname()[1]}"
            finally:
                self.awake.set()

    def _attend(self, client):
        self.connections += 1
        waiting, closed = queue.SimpleQueue(), threading.Event()
        threading.Thread(target=self._work, args=(client, waiting, closed), daemon=True).start()
        with suppress(ConnectionClosed):
            if self.greeting:
                client.send(json.dumps(self.greeting))
            for message in client:
                waiting.put(json.loads(message))
        closed.set()
        waiting.put(None)

    def _work(self, client, waiting, closed):
        subscribed = set()
        with suppress(ConnectionClosed):
            while not closed.is_set() and (message := waiting.get()):
                self.awake.wait()
                if reply := self._handle(message, subscribed):
                    client.send(json.dumps(reply))

    def _handle(self, message, subscribed):
        spellings = [f"geometry_msgs/{self.robot}", f"geometry_msgs/msg/{self.robot}"][: self.ros]
        operation = message["op"]
        if operation == "subscribe" and message["type"] in spellings:
            subscribed.add(message["topic"])
        elif operation == "publish" and set(message["msg"]) <= FIELDS[self.robot]:
            if len(self.published) + 1 == self.stall_after:
                self.awake.clear()
            self.published.append(message["msg"])
            self.topics.add(message["topic"])
            return self.echoes and message["topic"] in subscribed and message
        elif operation == "call_service":
            known = self.rosapi and message["service"] == "/rosapi/topic_type"
            values = {"type": spellings[-1]} if known else "The service does not exist"
            return {
                "op": "service_response",
                "service": message["service"],
                "values": values,
                "result": known,
            }
        return None
