"""What the benchmarks of the Python package share: a seeded catalogue, flags and clocks."""

import argparse
import random
import statistics
import time
from collections.abc import Callable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def parser(description: str | None, licences: int) -> argparse.ArgumentParser:
    flags = argparse.ArgumentParser(description=description, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    flags.add_argument("--licences", type=int, default=licences, help="how many")
    flags.add_argument("--rel", type=Path, default=ROOT / "target/release/rel", help="the binary that cargo built")
    return flags


def licence(number: int) -> str:
    """An OMA rights object with one to three permissions on an asset of its own."""
    dice = random.Random(number)

    def constraints() -> str:
        start, end = (f"{year}-{dice.randint(1, 12):02}-{dice.randint(1, 28):02}T00:00:00Z" for year in (2026, 2027))
        kinds = [
            f"<o-dd:count>{dice.randint(1, 100)}</o-dd:count>",
            f"<o-dd:datetime><o-dd:start>{start}</o-dd:start><o-dd:end>{end}</o-dd:end></o-dd:datetime>",
            f"<o-dd:interval>P{dice.randint(1, 90)}D</o-dd:interval>",
        ]
        return "".join(dice.sample(kinds, dice.randint(1, 2)))

    permissions = "".join(
        f"    <o-ex:permission>\n      <o-dd:{action}><o-ex:constraint>{constraints()}</o-ex:constraint>"
        f"</o-dd:{action}>\n    </o-ex:permission>\n"
        for action in dice.sample(["play", "display", "print", "execute"], dice.randint(1, 3))
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<o-ex:rights xmlns:o-ex="http://odrl.net/1.1/ODRL-EX" xmlns:o-dd="http://odrl.net/1.1/ODRL-DD">
  <o-ex:context><o-dd:version>2.1</o-dd:version><o-dd:uid>urn:example:licence:{number}</o-dd:uid></o-ex:context>
  <o-ex:agreement>
    <o-ex:asset><o-ex:context><o-dd:uid>cid:work-{number}</o-dd:uid></o-ex:context></o-ex:asset>
{permissions}  </o-ex:agreement>
</o-ex:rights>
"""


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds: int, *contestants: Callable[[], object]) -> list[float]:
    """They take turns, so that a noisy machine affects all alike, after one round that does not count."""
    times = [[seconds(contestant) for contestant in contestants] for _ in range(rounds + 1)]
    return [statistics.median(own) for own in zip(*times[1:], strict=True)]


def count_proved(lines: Path) -> int:
    with lines.open("rb") as file:
        return sum(b'"verdict":"equivalent"' in line for line in file)
