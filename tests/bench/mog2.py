"""Usage: mog2.py VIDEO CORES. Prints the seconds of OpenCV's MOG2 on it.

Decoding counts, and the start of Python and OpenCV does not.
"""
import sys
import time

import cv2

cv2.setNumThreads(int(sys.argv[2]))
start = time.monotonic()
video = cv2.VideoCapture(sys.argv[1])
subtractor = cv2.createBackgroundSubtractorMOG2()
if not video.isOpened():
    sys.exit(f"OpenCV cannot read {sys.argv[1]}")
while (frame := video.read()[1]) is not None:
    subtractor.apply(frame)
print(time.monotonic() - start)
