"""Reads the Markdown of the manual, and runs the program as a reader would."""

import os
import re
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PERIGEE_BUILD", ROOT / "build"))
FENCE = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)

# SoapySDR loads the playback radio and no other module, since some would look for radios on the network.
ENVIRONMENT = os.environ | {
    "PATH": f"{BUILD / 'bin'}:{os.environ['PATH']}:/usr/sbin",
    "SOAPY_SDR_ROOT": str(BUILD / "radio"),
    "SOAPY_SDR_PLUGIN_PATH": str(BUILD / "radio"),
    "PLAYBACK_AS_RTLSDR": "like=rtlsdr,file=/dev/stdin,speed=0",
}
OWN_NETWORK = ["unshare", "-rn", "sh", "-c", 'ip link set lo up && exec "$@"', "-"]


@dataclass
class Block:
    language: str
    text: str
    file: str | None
    """The name under which the page says to save it."""


def all_pages() -> list[Path]:
    return sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])


def blocks(page: Path) -> list[Block]:
    text = page.read_text()
    found = []
    for fence in FENCE.finditer(text):
        named = re.search(r"this as\s`([^`]+)`:\s*$", text[: fence.start()])
        found.append(Block(fence[1], fence[2], named[1] if named else None))
    return found


def prose(page: Path) -> str:
    return FENCE.sub("", page.read_text())


@cache
def has_own_network() -> bool:
    return subprocess.run(["sh", "-c", '"$@" true', "-", *OWN_NETWORK], env=ENVIRONMENT, check=False).returncode == 0


def touches_network(line: str) -> bool:
    return re.search(r"perigee devices|soapy:|://|--monitor", line) is not None


def shell_words(line: str) -> list[str]:
    """A line that listens or looks for radios gets a network with nothing but loopback."""
    return [*(OWN_NETWORK if touches_network(line) else []), "bash", "-o", "pipefail", "-c", line]


def shell(line: str, folder: Path = ROOT) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        shell_words(line),
        cwd=folder,
        env=ENVIRONMENT,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        check=False,
    )


def output(line: str, folder: Path = ROOT) -> str:
    done = shell(line, folder)
    assert done.returncode == 0, f"{line}\nexits with {done.returncode}:\n{done.stdout}{done.stderr}"
    return done.stdout


@cache
def helps() -> dict[str, str]:
    """Each command's --help."""
    names = re.findall(r"^  ([a-z]+) ", output("perigee --help"), re.MULTILINE)
    program = BUILD / "bin/perigee"
    return {name: subprocess.check_output([program, name, "--help"], text=True) for name in names}


def flags_of(command: str) -> set[str]:
    return set(re.findall(r"^  (?:-\w,)?(--[\w-]+)", helps()[command], re.MULTILINE))
