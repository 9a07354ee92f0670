"""Usage: stages.py FOLDER. Draws the planes that stages.c writes to stdin."""
import collections
import sys

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from panels import HEIGHT, WIDTH, Picture, side_by_side

Plane = NDArray[np.float32]
PINK, YELLOW = (255, 40, 160), (255, 240, 0)


def read_planes() -> dict[str, Plane]:
    """Three planes of one name are the channels of an image."""
    planes = collections.defaultdict(list)
    while name := sys.stdin.buffer.readline().decode().strip():
        values = sys.stdin.buffer.read(4 * HEIGHT * WIDTH)
        planes[name].append(
            np.frombuffer(values, np.float32).reshape(HEIGHT, WIDTH))
    return {name: np.dstack(found).squeeze() for name, found in planes.items()}


def grey(plane: Plane, white: float) -> Picture:
    return np.asarray(np.clip(plane * (255 / white), 0, 255), np.uint8)


def colour(image: Plane) -> Picture:
    luma, orange, green = np.moveaxis(image, 2, 0)
    return grey(np.dstack([luma - green + orange, luma + green,
                           luma - green - orange]), 255)


def painted(picture: Picture, where: Plane, paint: tuple[int, ...]) -> Picture:
    return np.where(where[..., None] > 0, paint, picture).astype(np.uint8)


def dots(picture: Picture, points: Plane) -> Picture:
    return painted(picture, cv2.dilate(points, None), YELLOW)


def residual(frame: Plane, background: Plane) -> Picture:
    return grey(np.linalg.norm(frame - background, axis=2), 60)


def figures(p: dict[str, Plane]) -> dict[str, dict[str, Picture]]:
    frame, mean = colour(p["frame"]), colour(p["mean"])
    idle = 1 - p["active"]
    return {
        "align": {"The frame y": frame,
                  "The mean B, and its landmarks": dots(mean, p["landmarks"])},
        "fit": {"The pixels that w is fitted to": dots(frame, p["sample"]),
                "The background Xw": colour(p["background"])},
        "residual": {"|y - B|": residual(p["frame"], p["mean"]),
                     "|y - Xw|": residual(p["frame"], p["background"])},
        "noise": {"The noise scale of luma; white is 12 levels":
                  grey(p["scale"], 12),
                  "The active tiles": painted(frame, idle, (0, 0, 0))},
        "evidence": {"The evidence; white is 2": grey(p["evidence"], 2),
                     "Where the evidence is above 1":
                     grey(np.sign(p["evidence"] - 1), 1)},
        "network": {"Each square's capacity; white is 1":
                    grey(np.maximum(p["capacity"], idle), 1),
                    "Each pixel's demand; white is 2 or more":
                    grey(p["demand"], 2)},
        "cut": {"The support of e": grey(p["support"], 1),
                "The mask, over the frame": painted(frame, p["mask"], PINK)},
        "learn": {"The pixels that are not learned from":
                  painted(frame, p["hidden"], (0, 0, 0)),
                  "B, for the next frame": colour(p["next_mean"])},
    }


for name, panels in figures(read_planes()).items():
    side_by_side(panels).quantize(
        128, Image.Quantize.MAXCOVERAGE, kmeans=3).save(
            f"{sys.argv[1]}/{name}.png", optimize=True)
