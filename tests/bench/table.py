"""Usage: table.py DATA WORK [PART...]. tests/bench/run sets it up.

Each ratio is the median over pairs of runs made in turn on the same cores.
proxflow is timed as a whole process, start-up and reading ahead included.
"""
import json
import os
import pathlib
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

HERE = pathlib.Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
DATA, WORK = map(pathlib.Path, sys.argv[1:3])
FIRST = WORK / "first/build"
STREET = pathlib.Path("/usr/share/doc/opencv-doc/examples/data/vtest.avi")
REPEATS = 3


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def measure(*command, cores=1):
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start = time.monotonic()
    child = subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, text=True,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed))
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return Run(time.monotonic() - start, usage.ru_maxrss / 1024, output)


def ours(path, *options, cores=1, build=BUILD):
    return measure(build / "proxflow", "run", path, "--no-window", "--quiet",
                   "--force", "--threads", cores, *options, cores=cores)


def mog2(path, cores=1):
    run = measure(sys.executable, HERE / "mog2.py", path, cores, cores=cores)
    return run._replace(seconds=float(run.output))


def ratio(slower, faster, repeats=REPEATS):
    """Return the median ratio of their times, and that pair of runs."""
    pairs = [(slower(), faster()) for _ in range(repeats)]
    return sorted((a.seconds / b.seconds, a, b) for a, b in pairs)[
        repeats // 2]


def encode(name, *options):
    path = WORK / f"{name}.mp4"
    if not path.exists():
        measure("ffmpeg", "-v", "error", *options, "-c:v", "libx264",
                "-preset", "veryfast", "-pix_fmt", "yuv420p", path, cores=2)
    return path


def filmed(sequence, extension):
    return encode(sequence.replace("/", "-"), "-i",
                  DATA / sequence / f"input/in%06d.{extension}")


def street(width, height, frames):
    return encode(f"street-{width}", "-i", STREET, "-frames:v", frames, "-r",
                  25, "-vf", f"scale={width}:{height},setsar=1,setpts=N/25/TB")


def row(work, result):
    print(f"| {work} | {result} |", flush=True)


def peers():
    for name, path in (("highway", filmed("cdnet/highway", "jpg")),
                       ("`vtest.avi`", STREET),
                       ("fall", filmed("hard/fall", "png")),
                       ("HighwayI", filmed("hard/HighwayI", "png"))):
        def run(cores=1):
            return ours(path, "--size", "native", cores=cores)
        gain, _, own = ratio(lambda: mog2(path), run, 5)
        row(f"{name}, one core", f"{gain:.2f}x MOG2 ({own.seconds:.1f} s, "
            f"{own.megabytes:.0f} MB)")
        if name in ("highway", "`vtest.avi`"):
            row(f"{name}, two cores",
                f"{ratio(run, lambda: run(2), 7)[0]:.2f}x "
                "our one-core rate")


def large():
    path = street(1920, 1080, 500)
    gain, _, own = ratio(lambda: mog2(path, 2),
                         lambda: ours(path, "--size", "native", cores=2))
    row("1080p, native size, two cores",
        f"{gain:.2f}x MOG2 ({own.seconds:.1f} s, {own.megabytes:.0f} MB)")
    cost, own, _ = ratio(
        lambda: ours(path, "--events", WORK / "e.csv"),
        lambda: measure("ffmpeg", "-v", "error", "-threads", 1, "-i", path,
                        "-f", "null", "-"))
    row("1080p, `--size auto`, events only, one core",
        f"{cost:.2f}x the time of decoding alone ({own.seconds:.1f} s)")


def tails():
    found = []
    for folder in [*DATA.glob("wallflower/*/"), *DATA.glob("*/*/input")]:
        lines = ours(folder, "--stats", "-").output.splitlines()
        times = sorted(json.loads(line)["ms"] for line in lines)
        tail = times[len(times) * 99 // 100]
        name = folder.parent.name if folder.name == "input" else folder.name
        found.append((tail, tail / statistics.median(times), name))
    for which, (tail, times, name) in (
            ("longest", max(found)),
            ("most uneven", max(found, key=lambda entry: entry[1]))):
        row(f"99th-percentile frame, the {which} of {len(found)} sequences",
            f"{tail:.1f} ms, {times:.1f}x the median ({name})")


def prox():
    def grids(build):
        lines = measure(build / "tests/bench_prox").output.splitlines()
        return [line.split() for line in lines]
    pairs = [zip(grids(FIRST), grids(BUILD)) for _ in range(REPEATS)]
    for runs in zip(*pairs):
        gain, (side, _, _, seconds, *_) = sorted(
            (float(old[3]) / float(new[3]), new) for old, new in runs
        )[REPEATS // 2]
        row(f"General prox, cold, {side}x{side}",
            f"{gain:.2f}x version 1.0 ({seconds} s)")


def paper():
    def run(build):
        return ours(DATA / "wallflower/WavingTrees", "--preset", "paper",
                    build=build)
    gain, _, own = ratio(lambda: run(FIRST), lambda: run(BUILD))
    row("`--preset paper`, all of WavingTrees, one core",
        f"{gain:.2f}x version 1.0 ({287 / own.seconds:.0f} frames a second)")


def interior_point():
    theirs, own, objective = map(float, measure(
        sys.executable, HERE / "interior_point.py").output.split())
    row("The smallest DCT regression, to the same objective",
        f"{theirs / own:.1f}x CVXOPT ({own:.2f} s, at {objective:.6f})")


def scaling():
    small, big = street(384, 288, 795), street(1216, 910, 795)
    cost, _, _ = ratio(lambda: ours(big, "--size", "native"),
                       lambda: ours(small, "--size", "native"))
    row("Ten times the pixels", f"{cost:.1f}x the time")


def endurance():
    memory = []
    for loops in 12, 125:
        measure("ffmpeg", "-v", "error", "-y", "-stream_loop", loops, "-i",
                street(192, 144, 795), "-c", "copy", WORK / "long.ts")
        memory.append(ours(WORK / "long.ts", "--roi", "0,40,50,100",
                           "--events", WORK / "e.csv", "--clips",
                           WORK / "clips").megabytes)
    events = len((WORK / "e.csv").read_text().splitlines()) - 1
    row("Memory after 10,335 and 100,170 frames, with events and clips",
        "{:.0f} and {:.0f} MB".format(*memory) + f" ({events} clips)")


PARTS = [peers, large, tails, prox, paper, interior_point, scaling, endurance]
print("| Work | Result |\n|---|---|")
for name in sys.argv[3:] or [part.__name__ for part in PARTS]:
    next(part for part in PARTS if part.__name__ == name)()
