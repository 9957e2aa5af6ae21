"""The manual names only what is there."""

import re
import tempfile
import unittest
from pathlib import Path

from pages import ROOT, all_pages, flags_of, has_own_network, helps, prose, shell, touches_network

EMPTY_NAVIGATION = f"{'     3.05           N: GNSS NAV DATA    M':60}RINEX VERSION / TYPE\n{'':60}END OF HEADER\n"


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the heading of each link that stays in the checkout."""
    targets = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page))
    return [((page.parent / file).resolve() if file else page, anchor) for file, anchor in targets]


def anchors(page: Path) -> set[str]:
    """As GitHub makes them."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


class Links(unittest.TestCase):
    def test_each_leads_to_a_file_and_a_heading(self) -> None:
        every = [(page, *link) for page in all_pages() for link in links(page)]
        self.assertGreater(len(every), 100)
        broken = [
            f"{page.relative_to(ROOT)}: {file}#{anchor}"
            for page, file, anchor in every
            if not file.exists() or (anchor and anchor not in anchors(file))
        ]
        self.assertEqual(broken, [])

    def test_the_index_has_every_page(self) -> None:
        index = ROOT / "docs/README.md"
        self.assertEqual(set(ROOT.glob("docs/**/*.md")) - {index} - {file for file, _ in links(index)}, set())

    def test_the_source_files_that_the_guides_name_exist(self) -> None:
        text = prose(ROOT / "docs/extending.md") + prose(ROOT / "docs/architecture.md")
        paths = re.findall(r"`((?:core|dsp|nav|sdr|sim|apps|tests|data|scripts)/[\w/.]*)", text)
        self.assertGreater(len(paths), 30)
        self.assertEqual([path for path in paths if not any(ROOT.glob(path.rstrip("/") + "*"))], [])


class Flags(unittest.TestCase):
    def test_each_that_a_page_gives_to_a_command_is_its_own(self) -> None:
        given = [
            (page.name, command, flag)
            for page in all_pages()
            for command, rest in re.findall(rf"perigee ({'|'.join(helps())})\b([^|#`\n]*)", page.read_text())
            for flag in re.findall(r" (--[\w-]+)", rest)
        ]
        self.assertGreater(len(given), 50)
        self.assertEqual([entry for entry in given if entry[2] not in flags_of(entry[1])], [])

    def test_each_is_in_the_manual(self) -> None:
        named = set(re.findall(r"--[\w-]+", "".join(page.read_text() for page in all_pages())))
        self.assertEqual({flag for command in helps() for flag in flags_of(command)} - named, set())

    def test_the_example_of_each_help_gets_as_far_as_its_files(self) -> None:
        self.assertIn("orbit", helps())
        for command, text in helps().items():
            with self.subTest(command), tempfile.TemporaryDirectory() as folder:
                example = text.partition("Example:")[2].strip()
                self.assertEqual(example.split()[:2], ["perigee", command])
                if example == f"perigee {command}":  # it has nothing to get wrong, if it needs no argument
                    self.assertIn(f"perigee {command} [OPTIONS]\n", text)
                elif has_own_network() or not touches_network(example):
                    Path(folder, "brdc.rnx").write_text(EMPTY_NAVIGATION)  # snapshot takes its lack for bad usage
                    done = shell(example, Path(folder))
                    if done.returncode != 0:
                        self.assertEqual(done.returncode, 1, done.stderr)
                        self.assertRegex(done.stderr, "(?i)no such file|no ephemeris|campaigns need")
