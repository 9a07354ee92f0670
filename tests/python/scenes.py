"""A small video in which a block crosses a wall, from frame 55 on."""
import numpy as np

import proxflow


def film(count=80, height=48, width=64):
    random = np.random.default_rng(1)
    wall = random.integers(90, 160, (height, width, 3)) + (0, 20, 60)
    frames = (wall + random.integers(0, 4, (count, *wall.shape))).astype("u1")
    for t in range(55, count):
        frames[t, 10:30, 2 * t - 110:2 * t - 100] = (200, 40, 10)
    return frames


FRAMES = film()


def masks_of(frames, subtractor=None):
    subtractor = subtractor or proxflow.BackgroundSubtractor()
    return np.array([subtractor.apply(frame) for frame in frames])
