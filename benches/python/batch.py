"""A folder of licences translated from Python, beside the command line."""

import subprocess
import sys
import tempfile
from pathlib import Path

import rel_translator as rel
from kit import count_proved, licence, medians, parser

SCRIPT = """
import sys, rel_translator as rel
for result in rel.Batch.read(sys.argv[1]).translate("odrl"):
    assert result.verdict == "equivalent"
    sys.stdout.write(result.text)
"""


def main(scratch: Path) -> None:
    flags = parser(__doc__, licences=20_000)
    flags.add_argument("--rounds", type=int, default=11, help="how often each is timed")
    given = flags.parse_args()
    folder = scratch / "in"
    folder.mkdir()
    texts = {f"{number:07}.xml": licence(number) for number in range(given.licences)}
    for name, text in texts.items():
        (folder / name).write_text(text)

    def run(output: str, *command: str | Path) -> None:
        with (scratch / output).open("wb") as file:
            subprocess.run(command, stdout=file, stderr=subprocess.DEVNULL, check=True)

    def translate(batch: rel.Batch) -> None:
        assert sum(result.verdict == "equivalent" for result in batch.translate("odrl")) == given.licences

    command, *others = medians(
        given.rounds,
        lambda: run("lines", given.rel, "translate", folder, "--to", "odrl", "--jsonl"),
        lambda: translate(rel.Batch.read(folder)),
        lambda: translate(rel.Batch.parse(texts)),
        lambda: run("texts", sys.executable, "-c", SCRIPT, folder),
    )
    assert count_proved(scratch / "lines") == given.licences
    print(f"{given.licences} licences, OMA to ODRL; medians of {given.rounds}")
    print(f"rel translate --jsonl: {command:.3f} s")
    names = "Batch.read(folder)", "Batch.parse(texts)", "a whole Python process that writes the texts"
    for name, taken in zip(names, others, strict=True):
        print(f"{name}: {taken:.3f} s, {taken / command:.2f}x")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
