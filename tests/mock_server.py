"""An HTTP server on a free local port that answers from a function, and keeps the requests."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer


@contextmanager
def mock_server(answer=lambda path: (200, {}), socks=False):
    """Yields the address, and a list that grows by (path, JSON body) with each request.

    With `socks` it plays a SOCKS5 proxy, but answers by itself and connects nowhere.
    """
    requests = []

    class Handler(BaseHTTPRequestHandler):
        def handle(self):
            if socks:
                self.rfile.read(self.rfile.read(2)[1])
                self.wfile.write(b"\x05\x00")
                named = self.rfile.read(4)[3] == 3
                requests.append(("SOCKS", self.rfile.read(self.rfile.read(1)[0] if named else 4).decode("latin-1")))
                self.rfile.read(2)
                self.wfile.write(b"\x05\x00\x00\x01" + bytes(6))
            super().handle()

        def respond(self):
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            requests.append((self.path, json.loads(sent) if sent else None))
            status, body = answer(self.path)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        do_GET = do_POST = respond

        def log_message(self, *args):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}", requests
        finally:
            server.shutdown()
