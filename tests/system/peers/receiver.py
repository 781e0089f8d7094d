"""A web server that takes webhooks."""

import json
import ssl
import threading
from dataclasses import dataclass
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from .wait import wait_for


@dataclass
class Post:
    path: str
    headers: Message
    text: str
    status: int

    @property
    def json(self):
        return json.loads(self.text)


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        receiver = self.server
        text = self.rfile.read(int(self.headers["Content-Length"])).decode()
        post = Post(self.path, self.headers, text, receiver.status_for(text))
        raw_answer = receiver.raw_answer
        receiver.posts.append(post)
        if raw_answer:
            self.close_connection = True
            return raw_answer(self.wfile.write)
        # As many frameworks do, it repeats the request in its answer.
        echo = f"{self.path} {self.headers}".encode()
        self.send_response(post.status, self.path)
        self.send_header("Location", f"{receiver.url}/moved{self.path}")
        self.send_header("Content-Length", str(len(echo)))
        self.end_headers()
        self.wfile.write(echo)

    def log_message(self, *_):
        pass


class Receiver(ThreadingHTTPServer):
    """`tls` and `client` are what `make_certificate` returns."""

    def __init__(self, port=0, tls=None, client=None):
        super().__init__(("127.0.0.1", port), Handler)
        self.posts = []
        self.status_for = lambda text: 200
        self.raw_answer = None  # Or a function that gets the socket's `write`.
        self.stopped = threading.Event()
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        if tls:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(tls["certificate"], tls["key"])
            if client:
                context.load_verify_locations(client["certificate"])
                context.verify_mode = ssl.CERT_REQUIRED
            self.socket = context.wrap_socket(self.socket, server_side=True,
                                              do_handshake_on_connect=False)
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()

    def handle_error(self, request, client_address):
        """The tests break handshakes and connections on purpose."""

    def wait_for_accepted(self, count):
        def enough():
            accepted = [post for post in self.posts if post.status < 300]
            return len(accepted) >= count and accepted
        return wait_for(enough, lambda: f"{count} accepted among {self.posts}")

    def stop(self):
        self.stopped.set()
        self.shutdown()
        self.server_close()
