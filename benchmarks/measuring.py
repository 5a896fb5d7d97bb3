"""Times whole processes, and holds their ratios to targets."""

import argparse
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Collection
from pathlib import Path
from typing import NamedTuple

LIMIT_SECONDS = 120


class Command(NamedTuple):
    words: list[str]
    folder: Path
    read_answer: Callable[[bytes], int] = int


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    answer: int


def parse_arguments(description: str | None, names: Collection[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("binary", type=Path)
    parser.add_argument("--only", nargs="+", choices=names, default=list(names))
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scale", type=float, default=1.0, help="of the result's size")
    return parser.parse_args()


def measure(command: Command) -> Measurement | None:
    """None where the command fails or runs out of time."""
    start = time.perf_counter()
    words = ["timeout", str(LIMIT_SECONDS), *command.words]
    child = subprocess.Popen(words, cwd=command.folder, stdout=subprocess.PIPE)
    output = child.stdout.read() if child.stdout else b""
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.perf_counter() - start
    return None if status else Measurement(seconds, usage.ru_maxrss / 1024, command.read_answer(output))


def race(label: str, commands: dict[str, Command], runs: int) -> dict[str, Measurement]:
    """The medians of each command that answered every time. They take turns, so that drift falls on all alike."""
    results: dict[str, list[Measurement]] = {name: [] for name in commands}
    for _ in range(runs):
        for name in list(results):
            if result := measure(commands[name]):
                results[name].append(result)
            else:
                del results[name]
                print(f"{label:22} {name:22} no answer", flush=True)
    medians = {}
    for name, each in results.items():
        seconds = statistics.median(it.seconds for it in each)
        megabytes = statistics.median(it.megabytes for it in each)
        if len({it.answer for it in each}) > 1:
            sys.exit(f"{label}: the answer of {name} differs from run to run")
        medians[name] = Measurement(seconds, megabytes, each[0].answer)
        print(f"{label:22} {name:22} {seconds:8.3f} s {megabytes:7.0f} MB   {each[0].answer}", flush=True)
    return medians


def race_to_one_answer(label: str, commands: dict[str, Command], runs: int) -> dict[str, Measurement]:
    medians = race(label, commands, runs)
    if len({median.answer for median in medians.values()}) > 1:
        sys.exit(f"{label}: the answers differ")
    return medians


class Target(NamedTuple):
    """The greatest ratios that pass. Without one, a ratio is only reported."""

    time: float | None
    memory: float | None = None


class Summary:
    """A line of ratios for each benchmark."""

    def __init__(self, heading: str) -> None:
        self.lines = ["", heading]
        self.has_missed = False

    def note(self, name: str, text: str) -> None:
        self.lines.append(f"{name:22} {text}")

    def compare(self, name: str, own: Measurement | None, base: Measurement | None, target: Target) -> None:
        if not own or not base:
            self.has_missed = True
            self.note(name, "MISSED: no answer to compare with" if own else "MISSED: no answer")
            return
        time_ratio = self.judge(own.seconds / base.seconds, target.time)
        memory_ratio = self.judge(own.megabytes / base.megabytes, target.memory)
        self.note(name, f"time {time_ratio:32} memory {memory_ratio}")

    def judge(self, ratio: float, most: float | None) -> str:
        if most is None:
            return f"{ratio:6.2f}"
        self.has_missed |= ratio > most
        return f"{ratio:6.2f} ({'MISSED ' if ratio > most else ''}target {most})"

    def finish(self) -> int:
        """Prints the lines, and gives the exit status."""
        print(*self.lines, sep="\n")
        return int(self.has_missed)
