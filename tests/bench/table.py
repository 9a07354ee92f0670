"""Usage: table.py DATA CLIPS WORK [PART...]. tests/bench/run sets it up.

Each ratio is the median over pairs of runs made in turn on the same cores.
proxflow is timed as a whole process, start-up and reading ahead included.
"""
import json
import os
import pathlib
import re
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

HERE = pathlib.Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
DATA, CLIPS, WORK = map(pathlib.Path, sys.argv[1:4])
RELEASE = WORK / "release/build"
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


def decode(path):
    return measure("ffmpeg", "-v", "fatal", "-threads", 1, "-i", path, "-an",
                   "-f", "null", "-")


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


def noisy_1080p():
    return encode("noisy", "-i", street(1920, 1080, 300), "-vf",
                  "noise=alls=6:allf=t")


def labelled_clips():
    """Yield each clip, cut to the part that is labelled."""
    labels = json.loads((CLIPS / "labels.json").read_text())
    for name, label in labels.items():
        path = WORK / name if label["seconds"] else CLIPS / name
        if not path.exists():
            measure("ffmpeg", "-v", "error", "-i", CLIPS / name, "-t",
                    label["seconds"], "-c", "copy", path)
        yield path


def row(work, result):
    print(f"| {work} | {result} |", flush=True)


def over_clips(first, second, repeats):
    """Describe the ratio of their times: in all, and from clip to clip."""
    found = sorted(
        (*ratio(lambda: first(path), lambda: second(path), repeats), path.stem)
        for path in labelled_clips())
    for value, a, b, name in found:
        print(f"{name}: {a.seconds:.2f} s / {b.seconds:.2f} s = {value:.2f}",
              file=sys.stderr)
    total = (sum(a.seconds for _, a, _, _ in found)
             / sum(b.seconds for _, _, b, _ in found))
    return (f"{total:.2f} in all; median {found[len(found) // 2][0]:.2f}, "
            f"from {found[0][0]:.2f} ({found[0][-1]}) "
            f"to {found[-1][0]:.2f} ({found[-1][-1]})")


def events():
    row("Clips, events alone, one core: time over decoding's", over_clips(
        lambda path: ours(path, "--events", WORK / "e.csv"), decode, REPEATS))


def masks():
    row("Clips, every mask, native size, one core: speed over MOG2's",
        over_clips(mog2, lambda path: ours(path, "--size", "native"), 1))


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
    path = noisy_1080p()
    gain, _, own = ratio(lambda: mog2(path, 2),
                         lambda: ours(path, "--size", "native", cores=2))
    row("1080p with sensor noise, native size, two cores",
        f"{gain:.2f}x MOG2 ({own.seconds:.1f} s, {own.megabytes:.0f} MB)")


def writing():
    for option, name in ("--overlay", "out.mp4"), ("--mask", "out.mkv"):
        def run(build):
            return ours(noisy_1080p(), option, WORK / name, cores=2,
                        build=build)
        gain, _, own = ratio(lambda: run(RELEASE), lambda: run(BUILD))
        row(f"`{option} {name}` on that video, two cores",
            f"{300 / own.seconds:.0f} frames a second; "
            f"{gain:.2f}x the last release")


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
    pairs = [zip(grids(RELEASE), grids(BUILD)) for _ in range(REPEATS)]
    for runs in zip(*pairs):
        gain, (side, _, _, seconds, *_) = sorted(
            (float(old[3]) / float(new[3]), new) for old, new in runs
        )[REPEATS // 2]
        row(f"General prox, cold, {side}x{side}",
            f"{gain:.2f}x the last release ({seconds} s)")


def paper():
    own = ours(DATA / "wallflower/WavingTrees", "--preset", "paper")
    row("`--preset paper`, all of WavingTrees, one core",
        f"{287 / own.seconds:.0f} frames a second")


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


PARTS = [events, masks, peers, large, writing, tails, prox, paper,
         interior_point, scaling, endurance]
model = re.search(r"model name.*: (.*)", open("/proc/cpuinfo").read())
print("| Work | Result |\n|---|---|")
row("Processor", model[1] if model else os.uname().machine)
for name in sys.argv[4:] or [part.__name__ for part in PARTS]:
    next(part for part in PARTS if part.__name__ == name)()
