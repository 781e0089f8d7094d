"""Gateways and converters that owe nothing to Busbar's own code."""

import socket
import threading
import time
from contextlib import suppress

from .unit import Line, Unit


class SerialGateway(Line):
    """Serves one request at a time, and waits `timeout` for a unit that is not there."""

    def __init__(self, units, timeout, reports):
        self._serial_line = threading.Lock()
        self._timeout, self._reports = timeout, reports
        super().__init__({number: units.get(number) or self._absent() for number in range(256)})

    def _absent(self):
        def wait(request, _reply):
            time.sleep(self._timeout)
            return bytes([request[0] | 0x80, 0x0B]) if self._reports else None
        unit = Unit()
        unit.hook = wait
        return unit

    def _handle(self, frame, send):
        with self._serial_line:
            super()._handle(frame, send)


class UdpLine(Line):
    """Serves `units` over `udp` or `rtu+udp`."""

    def __init__(self, units, scheme):
        super().__init__(units, "tcp" if scheme == "udp" else "rtu+tcp")
        port = socket.socket(type=socket.SOCK_DGRAM)
        port.bind(("127.0.0.1", 0))
        self.url = f"{scheme}://127.0.0.1:{port.getsockname()[1]}"
        self._spawn(self._receive, port)

    def _receive(self, port):
        with port:
            while self._readable(port):
                frame, sender = port.recvfrom(1024)
                self._handle(frame, lambda reply: port.sendto(reply, sender))


class DiallingLine(Line):
    """Connects from `source` to the bridge's `port`, introduces itself, and serves `units`."""

    def __init__(self, units, scheme, port, source="127.0.0.1"):
        super().__init__(units, "tcp" if scheme == "tcp+listen" else "rtu+tcp")
        self.url = f"{scheme}://127.0.0.1:{port}"
        self.connections = 0
        self._source = source
        self._spawn(self._dial, port)

    def _dial(self, port):
        while not self._stopped:
            with suppress(OSError):
                connection = socket.create_connection(("127.0.0.1", port),
                                                      source_address=(self._source, 0))
                self.connections += 1
                connection.sendall(bytes.fromhex("00005E005301"))
                self._serve(connection.detach())
            time.sleep(0.1)
