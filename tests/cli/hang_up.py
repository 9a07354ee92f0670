"""Usage: hang_up.py PORT

Waits for one client on a loopback port, and closes its connection.
"""
import socket
import sys

with socket.create_server(("127.0.0.1", int(sys.argv[1]))) as listener:
    listener.accept()[0].close()
