"""The rules that keep the source easy to find one's way in."""

import ast
import re

import pytest
from support import ROOT

SOURCE = ROOT / "src" / "roadbound"
FOLDERS = sorted({path.parent for path in SOURCE.rglob("*.py")})
each_folder = pytest.mark.parametrize("folder", FOLDERS, ids=lambda f: str(f.relative_to(SOURCE)))


@each_folder
def test_a_folder_has_at_most_14_modules(folder):
    assert len(list(folder.glob("*.py"))) <= 14


@each_folder
def test_no_name_starts_with_an_underscore(folder):
    names = {folder.name, *(path.stem for path in folder.glob("*.py"))}
    assert {name for name in names if name.startswith("_")} <= {"__init__", "__main__"}


@each_folder
def test_a_folder_says_what_belongs_in_it(folder):
    assert ast.get_docstring(ast.parse((folder / "__init__.py").read_text(encoding="utf-8")))


def test_the_contributors_map_has_every_top_folder_and_names_only_real_files():
    guide = (ROOT / "CONTRIBUTING.md").read_text(encoding="utf-8")
    assert [f.name for f in FOLDERS if f.parent == SOURCE and f"| `{f.name}` |" not in guide] == []
    paths = re.findall(r"`([\w.]+/[\w./]*)`", guide)
    assert [p for p in paths if not (SOURCE / p).exists() and not (ROOT / p).exists()] == []
