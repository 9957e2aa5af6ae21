"""Runs clang-tidy on every C++ file of the build.

Most of its time goes into the library headers, so the files of a folder are read together, as one translation unit.
Files that declare the same private name go into different units. That is told from their text, which costs nothing; a
unit that still does not compile is split and read again.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# clang-format starts each declaration of a namespace in the first column.
PRIVATE_PART = re.compile(r"^namespace \{\n(.*?)^\}  // namespace$", re.MULTILINE | re.DOTALL)
TYPE = re.compile(r"^(?:struct|class|enum class|enum) (\w+)", re.MULTILINE)
ALIAS = re.compile(r"^using (\w+) (= [^;]*);", re.MULTILINE)
FUNCTION_OR_VARIABLE = re.compile(
    r"^(?!using|namespace|template)[A-Za-z][\w:<>, *&]*?[ *&](\w+)(?:\(([^{;]*)\)(?: \{|;)|\(| = |\{|;)", re.MULTILINE
)

# For each name, the parameter types of its functions, "= TYPE" for an alias, or None for anything else.
Names = dict[str, set[str | None]]


def clang_flags(command: str) -> tuple[str, ...]:
    """One instruction set is enough to read the kernels, and clang does not know all of GCC's flags."""
    words = shlex.split(command)
    kept = [word for word in words if word.startswith(("-D", "-I", "-std"))]
    folders = [f"-isystem{folder}" for flag, folder in zip(words, words[1:], strict=False) if flag == "-isystem"]
    return (*kept, *folders, "-DHWY_COMPILE_ONLY_STATIC")


def common_headers() -> list[str]:
    """The flags that give a file what the build's precompiled header gives it."""
    listed = (ROOT / "cmake/Compiler.cmake").read_text().split("set(PERIGEE_COMMON_HEADERS")[1].split(")")[0]
    return [word for header in listed.split() for word in ("-include", header.strip("<>"))]


def declared(text: str) -> Names:
    text = re.sub(r"\[\[.*?\]\] ?", "", text)
    names: Names = defaultdict(set)
    for name in TYPE.findall(text):
        names[name].add(None)
    for name, meaning in ALIAS.findall(text):
        names[name].add(meaning)
    for found in FUNCTION_OR_VARIABLE.finditer(text):
        names[found[1]].add(found[2] and re.sub(r"\w+( = [^,]*)?(?=,|$)|\s", "", found[2]))
    return names


@cache
def private_names(file: Path) -> Names:
    return declared("".join(PRIVATE_PART.findall(file.read_text())))


@cache
def headers(file: Path) -> frozenset[Path]:
    """Those of its own layer, and so of its namespace, that it includes, also through each other."""
    layer = file.relative_to(ROOT).parts[0]
    included = [ROOT / name for name in re.findall(rf'^#include "({layer}/.*\.hpp)"', file.read_text(), re.MULTILINE)]
    return frozenset(included).union(*map(headers, included))


@cache
def brought_names(file: Path) -> Names:
    """Another file's private name would make these ambiguous."""
    return declared("".join(header.read_text() for header in headers(file))) | private_names(file)


def can_share_a_name(one: str | None, other: str | None) -> bool:
    """Overloads can, and equal aliases."""
    if one is None or other is None:
        return False
    return (one == other) == (one.startswith("=") or other.startswith("="))


def hides(first: Path, second: Path) -> bool:
    mine, theirs = private_names(first), brought_names(second)
    shared = mine.keys() & theirs.keys()
    return not all(can_share_a_name(one, other) for name in shared for one in mine[name] for other in theirs[name])


def units(files: list[Path]) -> list[list[Path]]:
    """Each file joins the first unit that it does not clash with."""
    made: list[list[Path]] = []
    for file in sorted(files):
        unit = next(
            (unit for unit in made if not any(hides(file, other) or hides(other, file) for other in unit)), None
        )
        if unit is None:
            made.append([file])
        else:
            unit.append(file)
    return made


def batches(build: Path) -> list[tuple[list[Path], tuple[str, ...]]]:
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        if not file.is_relative_to(build):
            alone = "HWY_TARGET_INCLUDE" in file.read_text()  # such a file includes itself
            groups[file if alone else file.parent, clang_flags(entry["command"])].append(file)
    found = [(unit, flags) for (_, flags), files in groups.items() for unit in units(files)]
    return sorted(found, key=lambda batch: -len(batch[0]))


def findings(files: list[Path], flags: tuple[str, ...]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as unit:
        unit.writelines(f'#include "{file}"  // NOLINT\n' for file in files)
        unit.flush()
        source = unit.name if len(files) > 1 else str(files[0])
        command = [
            "clang-tidy",
            "--quiet",
            f"--config-file={ROOT}/.clang-tidy",
            source,
            "--",
            "-ferror-limit=0",
            *flags,
        ]
        result = subprocess.run(command, capture_output=True, text=True, check=False)
    errors = [line for line in result.stdout.splitlines() if line.endswith("[clang-diagnostic-error]")]
    if errors and files[1:]:
        clashing = [file for file in files[1:] if any(line.startswith(f"{file}:") for line in errors)]
        # An error in a header has notes that name the other declaration.
        clashing = clashing or [
            file
            for file in files[1:]
            if re.search(f"^{re.escape(str(file))}:.* note: candidate", result.stdout, re.MULTILINE)
        ]
        print(f"note: {len(files)} files are read again in parts, after {errors[0]}", file=sys.stderr)
        clashing = clashing or files[len(files) // 2 :]
        return findings([file for file in files if file not in clashing], flags) + findings(clashing, flags)
    if errors and "-include" not in flags:
        return findings(files, (*flags, *common_headers()))
    return "" if result.returncode == 0 else result.stdout or result.stderr or f"clang-tidy failed on {files[0]}\n"


def main() -> None:
    """Arguments, if any, are the folders to check."""
    folders = [Path(word).resolve() for word in sys.argv[1:]] or [ROOT]
    chosen = [batch for batch in batches(ROOT / "build") if any(map(batch[0][0].is_relative_to, folders))]
    failed = not chosen
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for report in pool.map(lambda batch: findings(*batch), chosen):
            print(report, end="", flush=True)
            failed |= bool(report)
    print(f"{sum(len(files) for files, _ in chosen)} files read")
    sys.exit(failed)


if __name__ == "__main__":
    main()
