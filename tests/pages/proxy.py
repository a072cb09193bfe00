"""A local proxy that serves an app under a prefix, and strips it as Community Cloud does."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress
from urllib.parse import urlsplit

PREFIX = b"/~/+"


def _pipe(source, sink):
    with suppress(OSError):
        while chunk := source.recv(65536):
            sink.sendall(chunk)
    with suppress(OSError):
        sink.shutdown(socket.SHUT_RDWR)


class _Handler(socketserver.BaseRequestHandler):
    def handle(self):
        received = b""
        while b"\r\n\r\n" not in received:
            if not (chunk := self.request.recv(65536)):
                return
            received += chunk
        head, _, body = received.partition(b"\r\n\r\n")
        method, path, rest = head.split(b" ", 2)
        if not path.startswith(PREFIX + b"/"):
            self.server.strays.append(path.decode())
            self.request.sendall(b"HTTP/1.1 404 Not Found\r\nConnection: close\r\n\r\n")
            return
        # One request a connection, so that only its first line needs rewriting.
        rest = rest.replace(b"Connection: keep-alive", b"Connection: close")
        with socket.create_connection(("localhost", self.server.app_port)) as app:
            app.sendall(b"%b %b %b\r\n\r\n%b" % (method, path.removeprefix(PREFIX), rest, body))
            threading.Thread(target=_pipe, args=(self.request, app), daemon=True).start()
            _pipe(app, self.request)


class _Proxy(socketserver.ThreadingTCPServer):
    daemon_threads, request_queue_size = True, 64


@contextmanager
def behind_a_prefix(url):
    """The app's address there, and the paths that were asked for outside the prefix."""
    with _Proxy(("localhost", 0), _Handler) as proxy:
        proxy.app_port, proxy.strays = urlsplit(url).port, []
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield f"http://localhost:{proxy.server_address[1]}{PREFIX.decode()}/", proxy.strays
        finally:
            proxy.shutdown()
