"""A camera on loopback that sends known visits, as H.264 in MPEG-TS over HTTP.

The bottom of each picture holds the frame's number as a bar code, so that a
decoded clip tells which frames it has.
"""
import collections
import socket
import subprocess
import threading

RATE = 15
WIDTH, HEIGHT = 160, 120
CODE_BITS, CODE_HEIGHT = 20, 8
# Keeps the bar code out of the mask at every size that is sent.
REGION = "0,0,160,104"
# The stream is a row of scenes, each with one visit. These count frames.
SCENE = 15 * RATE
VISIT = range(7 * RATE, 11 * RATE)
TS_PACKET, VIDEO_PID = 188, 0x100

Format = collections.namedtuple("Format", "size profile")
BACKGROUND = bytes(120 + (x // 8 * 37 + y // 8 * 61) % 90
                   for y in range(HEIGHT) for x in range(WIDTH))


def draw(number):
    picture = bytearray(BACKGROUND)
    if number % SCENE in VISIT:
        left = 4 + 2 * (number % SCENE - VISIT.start)
        for y in range(36, 72):
            picture[y * WIDTH + left:y * WIDTH + left + 20] = b"\x20" * 20
    code = b"".join(bytes([255 * (number >> bit & 1)]) * (WIDTH // CODE_BITS)
                    for bit in range(CODE_BITS))
    picture[-CODE_HEIGHT * WIDTH:] = code * CODE_HEIGHT
    return picture


def numbers_in(clip):
    """The numbers of a clip's frames, and what the decoder complained of."""
    bar_code = (f"scale={WIDTH}:{HEIGHT},crop=iw:4:0:ih-6,"
                f"scale={CODE_BITS}:1:flags=area")
    decoded = subprocess.run(
        ["ffmpeg", "-nostdin", "-v", "error", "-i", clip, "-vf", bar_code,
         "-fps_mode", "passthrough", "-enc_time_base", "1:90000",
         "-f", "rawvideo", "-pix_fmt", "gray", "-"], capture_output=True)
    bars = decoded.stdout
    numbers = [sum((bars[at + bit] > 127) << bit for bit in range(CODE_BITS))
               for at in range(0, len(bars), CODE_BITS)]
    return numbers, decoded.stderr.decode().strip()


class Camera:
    """Sends each frame to its newest client, which joins wherever it is."""

    def __init__(self):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.listener.getsockname()[1]}/live"
        self.client = None
        self.connections = 0
        self.lock = threading.Lock()
        self.continuity = collections.Counter()
        threading.Thread(target=self.accept_clients, daemon=True).start()

    def accept_clients(self):
        while True:
            client, _ = self.listener.accept()
            try:
                client.recv(4096)
                client.sendall(b"HTTP/1.0 200 OK\r\n\r\n")
            except OSError:
                continue
            with self.lock:
                self.client = client
                self.connections += 1

    def encode(self, numbers, form):
        """Returns the bytes of each frame in a range."""
        stream = bytearray(subprocess.run(
            ["ffmpeg", "-v", "error", "-f", "rawvideo", "-pix_fmt", "gray",
             "-s", f"{WIDTH}x{HEIGHT}", "-r", str(RATE), "-i", "-",
             "-s", form.size, "-pix_fmt", "yuv420p", "-c:v", "libx264",
             "-preset", "veryfast", "-tune", "zerolatency", "-threads", "1",
             "-profile:v", form.profile, "-g", str(RATE),
             "-output_ts_offset", str(numbers.start / RATE),
             "-f", "mpegts", "-"],
            input=b"".join(map(draw, numbers)), stdout=subprocess.PIPE,
            check=True).stdout)
        starts = []
        for at in range(0, len(stream), TS_PACKET):
            pid = int.from_bytes(stream[at + 1:at + 3]) & 0x1FFF
            # Each run of ffmpeg counts from 0, which would look like loss.
            stream[at + 3] = stream[at + 3] & 0xF0 | self.continuity[pid] % 16
            self.continuity[pid] += 1
            starts_payload = stream[at + 1] & 0x40
            if pid == VIDEO_PID and starts_payload:
                starts.append(at)
        bounds = [0, *starts[1:], len(stream)]
        return [stream[a:b] for a, b in zip(bounds, bounds[1:])]

    def send(self, frame):
        """Returns whether a client took the frame."""
        with self.lock:
            try:
                if self.client:
                    self.client.sendall(frame)
            except OSError:
                self.client = None
            return self.client is not None

    def hang_up(self):
        with self.lock:
            if self.client:
                self.client.shutdown(socket.SHUT_RDWR)
            self.client = None
