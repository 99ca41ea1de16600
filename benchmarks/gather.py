"""Gathers the public files of inputs.tsv from clones of their repositories."""

from __future__ import annotations

import argparse
import csv
import hashlib
import lzma
import subprocess
import sys
from pathlib import Path

from harness import save

INPUTS = Path(__file__).with_name("inputs.tsv")


def content(row: dict[str, str], clone: Path) -> bytes:
    """Uncompressed. Raises LookupError, which says what is wrong."""
    if not clone.is_dir():
        raise LookupError(f"there is no clone in {clone}")
    command = ["git", "-C", str(clone), "cat-file", "blob", f"{row['commit']}:{row['path']}"]
    shown = subprocess.run(command, capture_output=True, check=False)
    if shown.returncode:
        raise LookupError(f"{clone} lacks {row['path']} at {row['commit']}")
    data = lzma.decompress(shown.stdout) if row["path"].endswith(".xz") else shown.stdout
    if row["lines"]:  # the others are no DIMACS
        first, last = map(int, row["lines"].split("-"))
        data = b"".join(data.splitlines(keepends=True)[first - 1 : last])
    if hashlib.sha256(data).hexdigest() != row["sha256"]:
        raise LookupError("its checksum differs")
    return data


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clones", type=Path, help="a folder that has each clone as OWNER/NAME")
    parser.add_argument("out", type=Path, help="it gets a folder for each set")
    args = parser.parse_args()
    with INPUTS.open() as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    missing = 0
    for row in rows:
        try:
            data = content(row, args.clones / row["repository"])
        except LookupError as fault:
            print(f"{row['file']}: {fault}", file=sys.stderr)
            missing += 1
            continue
        (args.out / row["file"]).parent.mkdir(parents=True, exist_ok=True)
        save(args.out / row["file"], data)
    print(f"gathered {len(rows) - missing} of {len(rows)} files")
    return int(missing > 0)


if __name__ == "__main__":
    sys.exit(main())
