#!/usr/bin/python3
"""Time proxflow and OpenCV's MOG2 in turn on the same files.

Both are whole processes pinned to the same cores, so start-up, decoding and
proxflow's reading ahead all count. Each figure is the best of the repeats.
"""
import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

PROXFLOW = os.path.join(os.path.dirname(__file__), "../../build/proxflow")


def run_mog2(path, cores, mask):
    import cv2
    cv2.setNumThreads(int(cores))
    video = cv2.VideoCapture(path)
    subtractor = cv2.createBackgroundSubtractorMOG2()
    writer = None
    frames = 0
    while (frame := video.read()[1]) is not None:
        found = subtractor.apply(frame)
        if mask:
            writer = writer or cv2.VideoWriter(
                mask, cv2.VideoWriter_fourcc(*"FFV1"), 25, found.shape[::-1],
                False)
            writer.write(found)
        frames += 1
    if writer:
        writer.release()
    sys.exit(0 if frames else f"OpenCV cannot read {path}")


def measure(command, cores):
    """Return the seconds and the peak megabytes of a command."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start = time.monotonic()
    child = subprocess.Popen(
        command, preexec_fn=lambda: os.sched_setaffinity(0, allowed))
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"failed: {command}")
    return time.monotonic() - start, usage.ru_maxrss / 1024


def describe_frames(frames):
    times = sorted(frame["ms"] for frame in frames)
    stages = ", ".join(
        f"{name} {statistics.mean(f['stages'][name] for f in frames[1:]):.2f}"
        for name in frames[0]["stages"])
    return (f"median {statistics.median(times):.2f} ms, 99th percentile "
            f"{times[len(times) * 99 // 100]:.2f} ms\n    mean ms: {stages}")


def compare(path, options, folder):
    stats = os.path.join(folder, "stats.jsonl")
    mask = os.path.join(folder, "mask.mkv") if options.mask else ""
    ours = [options.proxflow, "run", path, "--no-window", "--quiet", "--force",
            "--stats", stats, "--size", options.size]
    ours += ["--mask", mask] if mask else []
    best = {}
    for _ in range(options.repeats):
        for cores in options.cores:
            run = measure(ours + ["--threads", str(cores)], cores)
            with open(stats) as lines:
                run += ([json.loads(line) for line in lines],)
            peer = measure([sys.executable, __file__, "--mog2", path,
                            str(cores), mask], cores)
            before = best.get(cores, (run, peer))
            best[cores] = min(run, before[0]), min(peer, before[1])
    print(path)
    for cores, ((seconds, memory, frames), peer) in best.items():
        gain = best[options.cores[0]][0][0] / seconds
        print(f"  {cores} core(s): {len(frames) / seconds:.0f} fps, "
              f"{memory:.0f} MB; MOG2 {len(frames) / peer[0]:.0f} fps, "
              f"{peer[1]:.0f} MB; {peer[0] / seconds:.2f}x MOG2, "
              f"{gain:.2f}x our {options.cores[0]}-core rate\n"
              f"    {describe_frames(frames)}", flush=True)


def main():
    if sys.argv[1:2] == ["--mog2"]:
        run_mog2(*sys.argv[2:])
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("inputs", nargs="+", help="videos or image patterns")
    parser.add_argument("--size", default="native")
    parser.add_argument("--mask", action="store_true", help="both write FFV1")
    parser.add_argument("--cores", type=int, nargs="+", default=[1, 2])
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--proxflow", default=PROXFLOW)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for path in options.inputs:
            compare(path, options, folder)


if __name__ == "__main__":
    main()
