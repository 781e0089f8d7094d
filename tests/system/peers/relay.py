import socket
import threading
import time
from collections import Counter
from contextlib import suppress
from select import select


def fixed_header(data):
    """The sizes of an MQTT packet's fixed header and of its rest, once the header is whole."""
    rest = 0
    for position, byte in enumerate(data[1:5]):
        rest += (byte & 0x7F) << (7 * position)
        if byte < 0x80:
            return position + 2, rest
    return None


class RateLimit:
    """For `Relay.inspect`. Turns away QoS 1 messages beyond `rate` a second, with that reason code
    in their PUBACK, or with no PUBACK if the code is None."""

    def __init__(self, rate, code):
        self.rate, self.code = rate, code
        self.turned_away = 0
        self._accepted = Counter()

    def __call__(self, packet):
        if packet[0] & 0xF6 != 0x32:
            return None
        second = int(time.monotonic())
        if self._accepted[second] < self.rate:
            self._accepted[second] += 1
            return None
        self.turned_away += 1
        topic = fixed_header(packet)[0]
        packet_id = topic + 2 + int.from_bytes(packet[topic:topic + 2], "big")
        if self.code is None:
            return b""
        return b"\x40\x04" + packet[packet_id:packet_id + 2] + bytes([self.code, 0])


class Relay:
    """A TCP link to a local port that can fail as a mobile uplink does.

    After `cut`, connections are closed and new ones too. After `freeze`, the present ones stay
    open and carry nothing ever again, and new ones are closed. `mend` lets new ones through.
    While `stalled`, data waits and then arrives. `inspect(packet)` may be set, to see each MQTT
    packet on its way to the broker. It returns None to pass it on, or the answer in its place.
    `carried` counts the bytes of both directions, and `newest` is the latest client's socket."""

    def __init__(self, target_port):
        self._target = target_port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"mqtt://127.0.0.1:{self._listener.getsockname()[1]}"
        self.swallowed = b""
        self.carried = 0
        self.newest = None
        self.stalled = False
        self.inspect = None
        self._unfinished = {}  # By end. Only an inspected connection is cut into packets.
        self._near_ends = set()
        self._partners = {}
        self._frozen = set()
        self._open = True
        self._lock = threading.Lock()
        self._stopped = False
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    def cut(self):
        with self._lock:
            self._open = False
            self._frozen.clear()
            for end in self._partners:
                with suppress(OSError):
                    end.shutdown(socket.SHUT_RDWR)

    def freeze(self):
        with self._lock:
            self._open = False
            self._frozen.update(self._partners)

    def mend(self):
        self._open = True

    def stop(self):
        self._stopped = True
        self._thread.join()
        for end in (self._listener, *self._partners):
            end.close()

    def _run(self):
        while not self._stopped:
            ready = select([] if self.stalled else [self._listener, *self._partners],
                           [], [], 0.05)[0]
            with self._lock:
                for end in ready:
                    self._accept() if end is self._listener else self._forward(end)

    def _accept(self):
        near, _ = self._listener.accept()
        if not self._open:
            near.close()
            return
        self.newest = near
        far = socket.create_connection(("127.0.0.1", self._target))
        self._partners.update({near: far, far: near})
        if self.inspect:
            self._near_ends.add(near)
            self._unfinished.update({near: b"", far: b""})

    def _forward_packets(self, end, data):
        data = self._unfinished[end] + data
        while (header := fixed_header(data)) and len(data) >= sum(header):
            packet, data = data[:sum(header)], data[sum(header):]
            answer = self.inspect(packet) if end in self._near_ends else None
            if answer is None:
                self._partners[end].sendall(packet)
            else:
                end.sendall(answer)
        self._unfinished[end] = data

    def _forward(self, end):
        data = b""
        with suppress(OSError):
            data = end.recv(65536)
            self.carried += len(data)
            if end in self._frozen:
                self.swallowed += data
            elif end in self._unfinished:
                self._forward_packets(end, data)
            else:
                self._partners[end].sendall(data)
        if not data:
            partner = self._partners.pop(end)
            end.close()
            if end not in self._frozen:
                with suppress(OSError):
                    partner.shutdown(socket.SHUT_RDWR)
