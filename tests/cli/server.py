"""Usage: server.py KIND [--tls PEM] [--delay SECONDS] [--skip N]

A server on a free loopback port, which it prints. Requests go to stderr.
  http  The current folder, with no ranges. Under /chunked/ no length is given.
        /paced/SECONDS/FILE takes that long, once, and then the server ends.
        /mjpeg/RATE/FOLDER plays the folder's JPEGs in the same way.
        /turns/FILE,FILE,... answers with each in turn, and then the last
        again: a JPEG with its length, and any other as a live stream.
  rtsp  ./served.h264, over TCP. --skip leaves out that packet.
"""
import argparse
import http.server
import itertools
import os
import pathlib
import socketserver
import ssl
import struct
import sys
import threading
import time

parser = argparse.ArgumentParser(usage=__doc__)
parser.add_argument("kind")
parser.add_argument("--tls")
parser.add_argument("--delay", type=float, default=0)
parser.add_argument("--skip", type=int)
options = parser.parse_args()
turns = itertools.count()


def send_paced(out, pieces, seconds):
    start = time.monotonic()
    for number, piece in enumerate(pieces):
        due = start + seconds * number / len(pieces)
        time.sleep(max(due - time.monotonic(), 0))
        out.write(piece)


class Web(http.server.SimpleHTTPRequestHandler):
    def send_header(self, name, value):
        if name != "Content-Length" or not self.chunked:
            super().send_header(name, value)

    def take_turn(self, names):
        path = pathlib.Path(names[min(next(turns), len(names) - 1)])
        if path.suffix == ".jpg":
            self.path = f"/{path}"
            return super().do_GET()
        self.send_response(200)
        self.end_headers()
        data = path.read_bytes()
        send_paced(self.wfile, [data[at:at + 376] for at in
                                range(0, len(data), 376)], 2)

    def do_GET(self):
        _, kind, *rest = self.path.split("/")
        self.chunked = kind == "chunked"
        if kind == "turns":
            return self.take_turn(rest[0].split(","))
        if kind not in ("paced", "mjpeg"):
            self.path = self.path.removeprefix("/chunked")
            return super().do_GET()
        number, path = float(rest[0]), pathlib.Path(rest[1])
        self.send_response(200)
        self.end_headers()
        if kind == "paced":
            data = path.read_bytes()
            send_paced(self.wfile, [data[at:at + 376] for at in
                                    range(0, len(data), 376)], number)
        else:
            jpegs = [file.read_bytes() for file in sorted(path.iterdir())]
            send_paced(self.wfile, [
                b"--x\r\nContent-Type: image/jpeg\r\nContent-Length: %d\r\n"
                b"\r\n%b\r\n" % (len(jpeg), jpeg) for jpeg in jpegs
            ], len(jpegs) / number)
        os._exit(0)


class Camera(socketserver.StreamRequestHandler):
    DESCRIPTION = ("v=0\r\ns=x\r\nt=0 0\r\nm=video 0 RTP/AVP 96\r\n"
                   "a=rtpmap:96 H264/90000\r\na=control:video\r\n")

    def play(self):
        units = pathlib.Path("served.h264").read_bytes().split(b"\0\0\1")[1:]
        pictures = [b""]
        for sequence, unit in enumerate(units):
            is_picture = unit[0] % 32 in (1, 5)
            packet = struct.pack("!BBHII", 0x80, 96 + 128 * is_picture,
                                 sequence, 3600 * len(pictures), 7) + unit
            if sequence != options.skip:
                pictures[-1] += b"$\0" + len(packet).to_bytes(2) + packet
            pictures += [b""] * is_picture
        try:
            send_paced(self.wfile, pictures, len(pictures) / 25)
        except OSError:
            pass

    def handle(self):
        while first := self.rfile.read(1):
            if first == b"$":
                self.rfile.read(int.from_bytes(self.rfile.read(3)[1:]))
                continue
            method = (first + self.rfile.readline()).split()[0].decode()
            headers = http.client.parse_headers(self.rfile)
            print(method, file=sys.stderr, flush=True)
            body = self.DESCRIPTION if method == "DESCRIBE" else ""
            time.sleep(options.delay)
            self.wfile.write(
                f"RTSP/1.0 200 OK\r\nCSeq: {headers['CSeq']}\r\nSession: 7\r\n"
                "Transport: RTP/AVP/TCP;unicast;interleaved=0-1\r\n"
                f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
            if method == "PLAY":
                threading.Thread(target=self.play, daemon=True).start()


handler = Web if options.kind == "http" else Camera
with socketserver.ThreadingTCPServer(("127.0.0.1", 0), handler) as server:
    if options.tls:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(options.tls)
        server.socket = context.wrap_socket(server.socket, server_side=True)
    print(server.server_address[1], flush=True)
    server.serve_forever()
