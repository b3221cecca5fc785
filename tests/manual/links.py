"""Checks that every relative link in the Markdown files leads to a file, and to a heading in it."""
import re
import tempfile
import unittest
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def prose(page: Path) -> str:
    """The text of a page without its fenced blocks of code."""
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """The names that GitHub gives to the headings. It numbers those that repeat."""
    names = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
             for heading in re.findall(r"(?m)^#+ (.*)$", prose(page))]
    return {f"{name}-{names[:i].count(name)}" if name in names[:i] else name
            for i, name in enumerate(names)}


def broken_links(page: Path) -> Iterator[str]:
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" in link:
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link


class Links(unittest.TestCase):
    def test_those_of_the_manual_resolve(self) -> None:
        pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), ROOT / "output/README.md"]
        self.assertIn(ROOT / "docs/reference/parameters.md", pages)
        broken = [f"{page.relative_to(ROOT)}: {link}"
                  for page in pages for link in broken_links(page)]
        self.assertFalse(broken, "\n" + "\n".join(broken))

    def test_a_missing_file_or_heading_is_found(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            page = Path(folder) / "page.md"
            page.write_text("# What `auto` takes\n```\n# code\n```\n"
                            "[a](#what-auto-takes) [b](page.md#code) [c](gone.md) [d](page.md)\n")
            self.assertEqual(list(broken_links(page)), ["page.md#code", "gone.md"])


if __name__ == "__main__":
    unittest.main()
