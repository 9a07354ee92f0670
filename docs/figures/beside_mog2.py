"""Usage: beside_mog2.py MASKS OUT.gif

Animates the demo's raw frames from stdin, MOG2's masks of them,
and the given masks.
"""
import sys
from collections.abc import Iterator

import cv2
import numpy as np
from PIL import Image

from panels import HEIGHT, WIDTH, Picture, side_by_side

# MOG2 has learned by then. A cloud leaves at frame 420.
SHOWN = range(370, 500, 2)
FRAME_MS = 40
SIZE = (280, 168)


def demo_frames() -> Iterator[Picture]:
    pixels = np.frombuffer(sys.stdin.buffer.read(), np.uint8)
    return iter(pixels.reshape(-1, HEIGHT, WIDTH, 3))


def frames_of(path: str) -> Iterator[Picture]:
    video = cv2.VideoCapture(path)
    while (frame := video.read()[1]) is not None:
        yield frame


def reduced(picture: Picture) -> Picture:
    return np.asarray(cv2.resize(picture, SIZE, interpolation=cv2.INTER_AREA))


def main(masks_path: str, out: str) -> None:
    mog2 = cv2.createBackgroundSubtractorMOG2()
    sheets = []
    pairs = zip(demo_frames(), frames_of(masks_path))
    for index, (frame, mask) in enumerate(pairs):
        # Its shadows count as background, as they do in the scores.
        theirs = np.where(mog2.apply(frame) == 255, 255, 0).astype(np.uint8)
        if index in SHOWN:
            sheets.append(side_by_side({"The demo": reduced(frame),
                                        "MOG2": reduced(theirs),
                                        "proxflow": reduced(mask)}))
    # One palette for all frames, from some in the sun and some in the cloud.
    palette = Image.fromarray(np.vstack(sheets[::8])).quantize(
        48, Image.Quantize.MAXCOVERAGE, kmeans=3)
    first, *rest = (sheet.quantize(palette=palette, dither=Image.Dither.NONE)
                    for sheet in sheets)
    first.save(out, save_all=True, append_images=rest, loop=0,
               duration=FRAME_MS * SHOWN.step)


main(*sys.argv[1:])
