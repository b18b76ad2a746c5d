"""usage: probe.py PORT COMMAND... Gives commands to QEMU's monitor, through its debugger's port."""
import re
import socket
import sys


def ask(debugger: socket.socket, request: bytes) -> None:
    debugger.sendall(b"$%s#%02x" % (request, sum(request) % 256))
    replies = b""
    while not re.search(rb"\$OK#..", replies):
        replies += debugger.recv(4096) or sys.exit("the machine has ended")
    debugger.sendall(b"+")
    # These commands print only when they fail.
    for text in re.findall(rb"\$O([0-9a-f]+)#", replies):
        sys.exit(bytes.fromhex(text.decode()).decode())


# The machine stands still from the connection until the request to detach.
with socket.create_connection(("127.0.0.1", int(sys.argv[1]))) as connection:
    for command in sys.argv[2:]:
        ask(connection, b"qRcmd," + command.encode().hex().encode())
    ask(connection, b"D")
