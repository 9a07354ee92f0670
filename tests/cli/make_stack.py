"""Usage: make_stack.py FILE MODE SIDE PAGES

Writes a TIFF stack in one of Pillow's modes. A square a quarter of the side
crosses the second half of the pages, and deep values fill a narrow range.
Floats end with rows that are not numbers, as a thermal camera's may.
"""
import sys

from PIL import Image

path, mode, side, pages = sys.argv[1], sys.argv[2], *map(int, sys.argv[3:])
floor, step = {"I;16": (8000, 1), "F": (21.5, 0.01)}.get(mode, (60, 1))


def page(number):
    left = 2 * number - pages
    image = Image.new("L" if mode == "RGB" else mode, (side, side))
    image.putdata([
        floor + step * (90 if 0 <= left <= x < left + side // 4
                        and y < side // 4 else (x // 4 ^ y // 4) % 4 * 8)
        for y in range(side) for x in range(side)])
    if mode == "F":
        image.paste(float("nan"), (0, side - side // 16, side, side))
    return image.convert(mode)


first, *rest = map(page, range(pages))
first.save(path, "TIFF", save_all=True, append_images=rest)
