"""Usage: make_deep_stack.py FILE TYPE SAMPLES PLANAR

Writes an uncompressed TIFF stack that Pillow cannot: 40 pages of 48x48, with
samples of a type from the struct module. PLANAR is 1 for samples side by side
and 2 for planes. A 12x12 square crosses the second half of the pages.
"""
import struct
import sys

path, kind, samples, planar = *sys.argv[1:3], *map(int, sys.argv[3:])
SIDE, PAGES, LONG = 48, 40, 4
size = struct.calcsize(kind)
sample_format = 3 if kind in "efd" else 2 if kind.islower() else 1
out = bytearray(b"II*\0")


def strips(number):
    left = 2 * number - PAGES
    plane = [900 + (90 if 0 <= left <= x < left + 12 and y < 12
                    else (x // 4 ^ y // 4) % 4 * 8)
             for y in range(SIDE) for x in range(SIDE)]
    if planar == 2:
        return [plane] * samples
    return [[value for value in plane for _ in range(samples)]]


def append(code, values):
    out.extend(struct.pack(f"<{len(values)}{code}", *values))
    return len(out) - len(values) * struct.calcsize(code)


for number in range(PAGES):
    link = append("I", [0])
    data = strips(number)
    tags = {256: [SIDE], 257: [SIDE], 258: [8 * size],
            262: [2 if samples > 2 else 1],
            273: [append(kind, strip) for strip in data], 277: [samples],
            279: [len(strip) * size for strip in data], 284: [planar],
            339: [sample_format]}
    entries = [struct.pack("<HHII", tag, LONG, len(values),
                           append("I", values) if values[1:] else values[0])
               for tag, values in tags.items()]
    struct.pack_into("<I", out, link, append("H", [len(entries)]))
    out.extend(b"".join(entries))
append("I", [0])
with open(path, "wb") as file:
    file.write(out)
