#!/usr/bin/python3
"""Usage: idf1.py TRUTH.txt OBJECTS.csv

Prints the IDF1 (Ristani et al., 2016) of what `proxflow run --objects` wrote,
against tracks in MOTChallenge's format, at an overlap of 0.5.
"""
import collections
import csv
import sys

import numpy as np
from scipy.optimize import linear_sum_assignment


def overlap(a, b):
    width = min(a[0] + a[2], b[0] + b[2]) - max(a[0], b[0])
    height = min(a[1] + a[3], b[1] + b[3]) - max(a[1], b[1])
    both = max(width, 0) * max(height, 0)
    return both / (a[2] * a[3] + b[2] * b[3] - both)


def by_frame(rows):
    frames = collections.defaultdict(list)
    for frame, identity, *box in rows:
        frames[int(frame)].append((int(identity), [float(v) for v in box]))
    return frames


def idf1(truth, found):
    pairs = [(true_id, found_id) for frame in truth
             for true_id, a in truth[frame] for found_id, b in found[frame]
             if overlap(a, b) >= 0.5]
    shared = np.zeros(np.max(pairs + [(0, 0)], axis=0) + 1)
    for pair in pairs:
        shared[pair] += 1
    matched = shared[linear_sum_assignment(shared, maximize=True)].sum()
    return 2 * matched / sum(map(len, [*truth.values(), *found.values()]))


def main(truth_path, objects_path):
    with open(truth_path) as truth, open(objects_path) as objects:
        print(round(idf1(
            by_frame(row[:6] for row in csv.reader(truth)),
            by_frame([int(row["frame"]) + 1, row["id"], row["x"], row["y"],
                      row["width"], row["height"]]
                     for row in csv.DictReader(objects))), 3))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
