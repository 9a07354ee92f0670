#!/usr/bin/python3 -B
"""Turns each rule of the model off in turn, and prints what that costs on real
video, as a Markdown table. Its first row has the scores with every rule on;
the others have the changes.

To fit an hour, each labelled sequence is cut to 700 frames with every fourth
label, and the clips are reduced to 480 pixels wide.
"""
import argparse
import importlib.machinery
import json
import os
import pathlib
import re
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor

import cv2
import numpy as np

HERE = pathlib.Path(__file__).resolve().parent
FRAMES, LEAD, LABEL_SPACING, CLIP_WIDTH = 700, 100, 4, 480
LABELLED = ["wallflower", "cdnet", "sbi", "hard", "camera"]

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("shared", type=pathlib.Path,
                    help="the folder with data/, clips/ and trials/")
parser.add_argument("work", type=pathlib.Path,
                    help="where the cut video is kept between runs")
parser.add_argument("--rules", default=HERE / "rules.txt")
parser.add_argument("--sets", nargs="+",
                    default=[*LABELLED, "clips", "trials"])
parser.add_argument("--program",
                    default=HERE / "../../build/tests/proxflow-tunable")
parser.add_argument("--jobs", type=int, default=os.cpu_count())
options = parser.parse_args()
work = options.work.resolve()
judge = importlib.machinery.SourceFileLoader(
    "judge", str(options.shared / "clips/score")).load_module()


def by_number(folder):
    return {int(re.findall(r"\d+", path.stem)[-1]): path
            for path in sorted(folder.iterdir())}


def cut_sequence(source, target):
    labels = by_number(source / "groundtruth")
    scored = source / "temporalROI.txt"
    first = int(scored.read_text().split()[0]) if scored.exists() else 0
    first = max(first, min(labels))
    start = max(first - LEAD, 0)
    kept = range(start, start + FRAMES)
    (target / "input").mkdir(parents=True)
    (target / "groundtruth").mkdir()
    for number, path in by_number(source / "input").items():
        if number in kept:
            cv2.imwrite(f"{target}/input/in{number:06}.bmp",
                        cv2.imread(str(path)))
    numbers = [n for n in labels if n >= first and n in kept]
    for number in numbers[::LABEL_SPACING if len(numbers) > 50 else 1]:
        (target / f"groundtruth/gt{number:06}.png").symlink_to(labels[number])


def reduce_clips(source, target):
    target.mkdir(parents=True)
    labels = json.loads((source / "labels.json").read_text())
    for name, label in labels.items():
        subprocess.run([
            "ffmpeg", "-nostdin", "-v", "error", "-i", source / name,
            "-t", str(label["seconds"] or 600), "-pix_fmt", "yuv420p", "-vf",
            f"scale='min(iw,{CLIP_WIDTH})':-2:flags=area",
            target / f"{name}.y4m"], check=True)


def prepare():
    whole = work / "whole"
    if not whole.exists():
        subprocess.run([options.shared / "data/unpack", whole], check=True,
                       stdout=sys.stderr)
    if not (work / "wallflower").exists():
        (work / "wallflower").symlink_to(whole / "wallflower")
    for name in "cdnet", "sbi", "hard":
        for sequence in (whole / name).iterdir():
            if not (work / name / sequence.name).exists():
                cut_sequence(sequence, work / name / sequence.name)
    for name in "cdnet", "sbi":
        if not (work / "camera" / name).exists():
            subprocess.run([HERE / "alter", "camera", work / name,
                            work / "camera" / name], check=True)
    if not (work / "clips").exists():
        reduce_clips(options.shared / "clips", work / "clips")


def output_of(command, constants):
    return subprocess.run(command, capture_output=True,
                          env={**os.environ, "PF_TUNING": constants})


def run_program(constants, *arguments):
    done = output_of([options.program, *arguments, "--threads", "1"],
                     constants)
    if done.returncode:
        sys.exit(done.stderr.decode())
    return done.stdout


def score_labelled(name, constants):
    live = ["--live"] if name == "camera" else []
    scores = json.loads(
        run_program(constants, "eval", "--json", *live, work / name))
    return {name: scores["mean_f"]}


def masks_by_time(path):
    """A function from a time to that frame's mask, at the judge's size."""
    header = open(path, "rb").readline()
    fields = {word[:1]: word[1:] for word in header.decode().split()}
    width, height = int(fields["W"]), int(fields["H"])
    frames, seconds = map(int, fields["F"].split(":"))
    masks = np.memmap(path, np.uint8, "r", offset=len(header)).reshape(
        -1, len("FRAME\n") + width * height)[:, len("FRAME\n"):]

    def mask_at(time):
        index = min(round(time * frames / seconds), len(masks) - 1)
        return cv2.resize(masks[index].reshape(height, width),
                          (judge.WIDTH, judge.HEIGHT),
                          interpolation=cv2.INTER_AREA)
    return mask_at


def score_clips(_, constants):
    labels = json.loads((options.shared / "clips/labels.json").read_text())
    totals = {"events right": 0, "masked": 0, "clear": 0}
    for name, label in labels.items():
        with tempfile.NamedTemporaryFile(suffix=".y4m") as masks:
            lines = run_program(constants, "run", work / f"clips/{name}.y4m",
                                "--no-window", "--force", "--events", "-",
                                "--mask", masks.name).splitlines()
            masked, clear = judge.judge_masks(label, masks_by_time(masks.name))
        events = map(json.loads, lines)
        totals["events right"] += judge.judge_events(
            label, [(event["start"], event["end"]) for event in events])[2]
        totals["masked"] += sum(masked)
        totals["clear"] += sum(clear)
    return totals


def score_trials(_, constants):
    done = output_of([options.shared / "trials/run", options.program,
                      "--keep", work / "trials"], constants)
    return {"trials": int(done.stdout.splitlines()[-1].split()[0])}


def score(constants):
    scorers = {"clips": score_clips, "trials": score_trials}
    scores = {}
    for name in options.sets:
        scores |= scorers.get(name, score_labelled)(name, constants)
    return scores


def print_row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def as_text(value, sign=""):
    return format(value, f"{sign}d" if isinstance(value, int) else
                  f"{sign}.3f")


def main():
    prepare()
    rules = [line.rstrip().split(": ") for line in open(options.rules)
             if line.strip() and not line.startswith("#")]
    usual = score("")
    print_row("Without", *usual)
    print_row(*["---"] * (len(usual) + 1))
    print_row("(nothing)", *map(as_text, usual.values()))
    with ThreadPoolExecutor(options.jobs) as pool:
        results = pool.map(score, [constants for _, constants in rules])
        for (name, _), scores in zip(rules, results):
            print_row(name, *(as_text(scores[key] - usual[key], "+")
                              for key in usual))


main()
