"""Installs the build under a scratch prefix, and uses what is there."""

import re
import subprocess
import tempfile
import unittest
from pathlib import Path

from pages import BUILD, ROOT, blocks, flags_of, helps, output, shell

SCENARIO = """version = 1
start_gps = 2024-03-01T12:00:00
duration_s = 60
signals = ["gps-l1ca"]
receiver.site = { latitude_deg = 52, longitude_deg = 4.4, height_m = 700 }
errors.preset = "basic"
observations.interval_s = 10
"""

# compopt works only during a real completion, so it tells instead what it was asked for.
COMPLETER = """source share/bash-completion/completions/perigee
compopt() { echo "$2"; }
COMP_WORDS=(perigee "$@") COMP_CWORD=$#
$(complete -p perigee | cut -d' ' -f3)
echo "${COMPREPLY[@]}"
"""


class Installed(unittest.TestCase):
    prefix: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="perigee-install-")
        cls.addClassCleanup(scratch.cleanup)
        # It must not matter where it was first put.
        output(f"cmake --install '{BUILD}' --prefix '{scratch.name}/first'")
        cls.prefix = Path(scratch.name, "first").rename(Path(scratch.name, "moved"))

    def test_the_program_in_the_manual_builds_against_the_library_and_runs(self) -> None:
        folder = self.prefix.parent
        page = blocks(ROOT / "docs/library.md")
        (folder / "main.cpp").write_text(next(block.text for block in page if block.file == "main.cpp"))
        (folder / "CMakeLists.txt").write_text(next(block.text for block in page if block.language == "cmake"))
        (folder / "site.toml").write_text(SCENARIO)
        output("moved/bin/perigee simulate site.toml -o . && mv observations.rnx site.rnx", folder)
        (folder / "navigation.rnx").rename(folder / "brdc.rnx")
        output(f"cmake -B build -G Ninja '-DCMAKE_PREFIX_PATH={self.prefix}' && cmake --build build", folder)

        printed = re.fullmatch(r"height (\S+) m\n[67] epochs, the first single\n", output("build/example", folder))
        assert printed
        self.assertAlmostEqual(float(printed[1]), 700, delta=5)

    def test_the_library_exports_only_what_its_header_declares(self) -> None:
        library = next(self.prefix.glob("lib*/**/libperigee.so"))
        self.assertIn("soname: [libperigee.so.1]", output(f"readelf -d '{library}'"))
        header = (self.prefix / "include/perigee/perigee.hpp").read_text()
        self.assertEqual(re.findall(r"#include (?!<\w+>).*", header), [])
        symbols = output(f"nm -DC --defined-only --format=just-symbols '{library}'").splitlines()
        self.assertIn("typeinfo for perigee::v1::Error@@PERIGEE_1.0", symbols)
        for symbol in set(symbols) - {"PERIGEE_1.0"}:
            name = re.match(
                r"(?:[a-z ]+ for )?perigee::v1::(?:(?:Error|Result|Solution|Value)::)?(~?\w+)[(\[@]", symbol
            )
            self.assertTrue(name and name[1] in header, symbol)

    def test_nothing_leads_back_to_the_checkout(self) -> None:
        self.assertEqual(shell(f"grep -rlF '{ROOT}' include lib*/cmake share/[bp]*", self.prefix).stdout, "")
        self.assertNotRegex(output("readelf -d bin/perigee lib*/libperigee.so", self.prefix), "RPATH|RUNPATH")
        self.assertIn("spacecraft", output("bin/perigee info share/perigee/spacecraft/grace-a.toml", self.prefix))
        self.assertTrue((self.prefix / "share/doc/perigee/data/scenarios/ground.toml").is_file())

    def test_the_manual_page_renders_cleanly_and_has_every_flag(self) -> None:
        done = shell("LC_ALL=C.UTF-8 MANWIDTH=80 man --warnings=w -M share/man perigee", self.prefix)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        common, *sections = re.split(r"^PERIGEE ([A-Z]+)$", done.stdout, flags=re.MULTILINE)
        self.assertEqual([title.lower() for title in sections[::2]], list(helps()))
        for command, section in zip(helps(), sections[1::2], strict=True):
            listed = re.findall(r"^ {7}(?:-\w, )?(--[\w-]+)", common + section, re.MULTILINE)
            self.assertEqual(flags_of(command) - set(listed), set())
            self.assertIn(" ".join(helps()[command].partition("Example:")[2].split()), " ".join(section.split()))

    def complete(self, *words: str) -> list[str]:
        return subprocess.check_output(["bash", "-c", COMPLETER, "-", *words], cwd=self.prefix, text=True).split()

    def test_bash_completes_commands_and_flags(self) -> None:
        self.assertEqual(self.complete(""), [*helps(), "--help", "--version"])
        self.assertEqual(self.complete("re"), ["receive"])
        self.assertEqual(self.complete("orbit", "--exact-offset", "--me"), ["--method"])
        for command in helps():
            self.assertEqual(set(self.complete(command, "-")), flags_of(command))

    def test_bash_completes_values(self) -> None:
        self.assertEqual(self.complete("orbit", "--method", "red"), ["reduced-kinematic", "reduced-dynamic"])
        self.assertEqual(self.complete("position", "--mode", "="), ["spp", "ppp", "rtk"])
        self.assertEqual(self.complete("receive", "--mode", "=", "r"), ["rtk"])
        self.assertEqual(self.complete("acquire", "--signals", "gal-e1,sb"), ["gal-e1,sbas-l1"])
        self.assertEqual(self.complete("codes", "nav"), ["navic-l5"])
        self.assertEqual(self.complete("acquire", "--rate", ""), [])
        self.assertEqual(self.complete("orbit", "-o", ""), ["dirnames"])
        self.assertEqual(self.complete("orbit", "--exact-offset", "leo"), ["default"])
        self.assertEqual(self.complete("position", "--base", ""), ["default"])
