"""The manual's examples, and the output expected of each.

That is the `text` block which follows an example, or else its entry in manual_outputs.json.
"""

import difflib
import json
import os
import re
from pathlib import Path
from typing import NamedTuple

from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RECORDED = ROOT / "tests" / "manual_outputs.json"
UPDATE = "ROADBOUND_UPDATE_DOCS"
LINES_RECORDED = 8
_BLOCK = re.compile(r"(?ms)^```(sh|bash|python)\n(.*?)^```\n(?:\s*^```text\n(.*?)^```)?")


class Example(NamedTuple):
    page: Path
    language: str
    code: str
    shown: str = ""

    @property
    def name(self):
        return f"{self.page.stem}: {self.code.splitlines()[-1]}"


def find_examples(page):
    """Each line of a shell block is an example. What is shown below it is the last one's output."""
    for language, code, shown in _BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            yield Example(page, language, code, shown)
        elif language == "sh":
            *earlier, last = code.splitlines()
            yield from (Example(page, language, line) for line in earlier)
            yield Example(page, language, last, shown)
        elif shown:  # It installs first, which the tests leave out.
            yield Example(page, "sh", code.rpartition(".venv/bin/")[2].strip(), shown)


def list_examples():
    found = [example for page in PAGES for example in find_examples(page)]
    scripts = sorted((ROOT / "examples").glob("*.py"))
    run = [Example(path, "sh", f"python examples/{path.name}") for path in scripts]
    return found + [script for script in run if script.code not in {e.code for e in found}]


EXAMPLES = list_examples()


def significant_lines(text):
    """Without what only lays a table out, or differs between machines in a float's last digits."""
    text = re.sub(r"\d+\.\d{5,}", lambda number: f"{float(number[0]):.4f}", text)
    return [" ".join(line.split()) for line in text.splitlines() if line.strip("─ ")]


def matches(expected, output):
    """`…` stands for any text. Something other than wildcards must be expected."""
    parts = "\n".join(significant_lines(expected)).split("…")
    pattern, printed = ".*".join(map(re.escape, parts)), "\n".join(significant_lines(output))
    return bool("".join(parts).strip() and re.fullmatch(pattern, printed, re.DOTALL))


def load_recorded():
    return json.loads(RECORDED.read_text(encoding="utf-8"))


def check_output(example, output, written):
    """``written`` names the files that the example made, which a page does not show."""
    output = output if example.shown else written + output
    expected = example.shown or "\n".join(load_recorded().get(example.code, []))
    if os.environ.get(UPDATE):
        expected = (_update_page if example.shown else _update_record)(example, expected, output)
    assert matches(expected, output), (
        f"Expected:\n{expected or '(nothing yet)'}\n\nPrinted:\n{output}\n"
        f"If that is right, run: {UPDATE}=1 pytest tests/test_docs.py"
    )


def _update_page(example, shown, output):
    """Each line without a wildcard gives way to the printed line that is most like it."""
    lines = []
    for line in shown.splitlines():
        like = [] if "…" in line else difflib.get_close_matches(line, output.splitlines(), n=1)
        lines.append(like[0] if like else line)
    fresh = shown if matches(shown, output) else "\n".join(lines) + "\n"
    if fresh != shown:
        text = example.page.read_text(encoding="utf-8")
        example.page.write_text(text.replace(f"```text\n{shown}", f"```text\n{fresh}"), "utf-8")
    return fresh


def _update_record(example, expected, output):
    """An entry that still matches stays, with any wildcards that were put in it."""
    recorded, lines = load_recorded(), significant_lines(output)
    if not matches(expected, output):
        recorded[example.code] = lines[:LINES_RECORDED] + ["…"] * (len(lines) > LINES_RECORDED)
    kept = {e.code: recorded[e.code] for e in EXAMPLES if not e.shown and e.code in recorded}
    RECORDED.write_text(json.dumps(kept, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")
    return "\n".join(recorded[example.code])
