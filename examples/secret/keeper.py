"""Version 1 of the service: keeps what is PUT under a name that only its owner knows."""
import hashlib
import os
import ssl
import sys
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from socketserver import TCPServer

VAULT = Path("/data")


class Keeper(BaseHTTPRequestHandler):
    def file(self) -> Path:
        """Named by a hash, so that no message about the file gives the name away."""
        return VAULT / hashlib.sha256(self.path.encode()).hexdigest()

    def reply(self, content: bytes) -> None:
        self.send_response(200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def do_PUT(self) -> None:
        with self.file().open("wb") as file:
            file.write(self.rfile.read(int(self.headers["Content-Length"])))
            file.flush()
            os.fsync(file)
        self.reply(b"kept")

    def log_message(self, format: str, *args: object) -> None:
        """The log would go to the host, with the name in it."""


class Server(TCPServer):
    def handle_error(self, request: object, client_address: object) -> None:
        """The host reads standard error and can cause failures, so it gets no traceback."""
        print(f"a request failed: {type(sys.exception()).__name__}", file=sys.stderr)


def serve(handler: type[Keeper]) -> None:
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain("/run/dorami/cert.pem", "/run/dorami/key.pem")
    with Server(("", 8443), handler) as server:
        server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.serve_forever()


if __name__ == "__main__":
    serve(Keeper)
