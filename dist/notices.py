"""Prints the licence notices of the crates that are linked into a Cargo package.

    python3 dist/notices.py MANIFEST TRIPLE STANDARD_TEXTS

TRIPLE may be `all`. Each crate's own licence and notice files are copied word for word, since
their copyright lines are what the licences ask for. A crate that was published without its licence
gets the standard text, from the files SPDX-NAME.txt in the folder STANDARD_TEXTS.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

LICENCE_FILE = re.compile(r"(un)?licen[cs]e|copying", re.IGNORECASE)
NOTICE_FILE = re.compile(r"notice|copyright", re.IGNORECASE)

# A new licence stops the build, so that somebody reads it. docs/packages.md says what these ask.
ACCEPTED = {
    "Apache-2.0",
    "Apache-2.0 WITH LLVM-exception",
    "BSD-3-Clause",
    "MIT",
    "MPL-2.0",
    "Unicode-3.0",
    "Unicode-DFS-2016",
    "Zlib",
}


@dataclass(frozen=True)
class Crate:
    title: str
    licence: str
    authors: list[str]
    repository: str | None
    folder: Path


def cargo(manifest: str, *arguments: str) -> str:
    command = ["cargo", *arguments, "--locked", "--manifest-path", manifest]
    return subprocess.check_output(command, encoding="utf-8")


def linked_crates(manifest: str, triple: str) -> list[Crate]:
    """The package's dependencies, without our own and those that only run during the build."""
    tree = cargo(manifest, "tree", "--target", triple, "-e=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()[1:]}
    return [
        Crate(
            title=f"{package['name']} {package['version']}",
            licence=package["license"] or "no licence",
            authors=package["authors"],
            repository=package["repository"],
            folder=Path(package["manifest_path"]).parent,
        )
        for package in json.loads(cargo(manifest, "metadata", "--format-version=1"))["packages"]
        if package["source"] and (package["name"], f"v{package['version']}") in linked
    ]


def chosen_licences(expression: str) -> list[str]:
    """An accepted licence from each part of an SPDX expression such as `(A OR B) AND C`."""
    chosen = []
    for part in expression.split(" AND "):
        offered = {name.strip() for name in re.split(" OR |/", part.strip("()"))}
        if not offered & ACCEPTED:
            raise ValueError(f"`{part}` is not an accepted licence")
        chosen.append(min(offered & ACCEPTED))
    return chosen


def texts(crate: Crate, standard_texts: Path) -> list[str]:
    chosen = chosen_licences(crate.licence)
    files = sorted(path for path in crate.folder.rglob("*") if is_prose(path))
    licences = [path for path in files if LICENCE_FILE.match(path.name)]
    notices = [path for path in files if NOTICE_FILE.match(path.name)]
    if not any(path.parent == crate.folder for path in licences):
        names = [name for licence in chosen for name in licence.split(" WITH ")]
        licences += [standard_texts / f"{name}.txt" for name in names]
    return [path.read_text(encoding="utf-8").strip("\n") for path in licences + notices]


def is_prose(path: Path) -> bool:
    return path.is_file() and path.suffix != ".rs"


def render(crates: list[Crate], standard_texts: Path) -> str:
    """A list of the crates, and then each text once, under the crates that it belongs to."""
    lines = []
    owners: dict[str, dict[str, None]] = defaultdict(dict)
    for crate in crates:
        lines.append(f"{crate.title}: {crate.licence}")
        lines += [f"    by {author}" for author in crate.authors]
        if crate.repository:
            lines.append(f"    source: {crate.repository}")
        try:
            for text in texts(crate, standard_texts):
                owners[text][crate.title] = None
        except (OSError, ValueError) as error:
            sys.exit(f"error: {crate.title}: {error}")
    for text, titles in owners.items():
        lines += ["", "=" * 80, *titles, "-" * 80, text]
    return "\n".join(lines) + "\n"


def main() -> None:
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    _, manifest, triple, standard_texts = sys.argv
    sys.stdout.buffer.write(render(linked_crates(manifest, triple), Path(standard_texts)).encode())


if __name__ == "__main__":
    main()
