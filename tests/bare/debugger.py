"""The protocol of QEMU's debugger port."""
import re


def ask(link, text, reply=rb".*"):
    """Sends one packet over the socket, and gives the first answer that matches `reply`."""
    link.sendall(f"+${text}#{sum(text.encode()) % 256:02x}".encode())
    received = b""
    while not (found := re.search(rb"\$(%b)#.." % reply, received, re.DOTALL)):
        piece = link.recv(65536)
        if not piece:
            raise ConnectionResetError
        received += piece
    return found[1].decode()
