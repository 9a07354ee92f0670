"""Lays pictures side by side, each under its caption."""
import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFont

Picture = NDArray[np.uint8]  # grey, or red, green and blue
HEIGHT, WIDTH = 240, 400  # the demo's
GAP, CAPTION_HEIGHT = 6, 26
FONT = ImageFont.truetype("DejaVuSans.ttf", 15)


def side_by_side(panels: dict[str, Picture]) -> Image.Image:
    height, width = next(iter(panels.values())).shape[:2]
    sheet = Image.new("RGB", (len(panels) * (width + GAP) - GAP,
                              height + CAPTION_HEIGHT), "white")
    for index, (caption, picture) in enumerate(panels.items()):
        left = index * (width + GAP)
        sheet.paste(Image.fromarray(picture), (left, CAPTION_HEIGHT))
        ImageDraw.Draw(sheet).text((left + 2, 4), caption, "black", FONT)
    return sheet
