"""A MkDocs hook that lists a package's public names, which are imported only on first use."""

import importlib
import re


def on_page_markdown(markdown: str, **_: object) -> str:
    return re.sub(r"(?m)^<!-- names of (\S+) -->$", lambda line: list_names(line[1]), markdown)


def list_names(package: str) -> str:
    module = importlib.import_module(package)
    names = sorted(module.__all__, key=lambda name: (name[0].isupper(), name))
    return "\n\n".join(
        f"::: {getattr(module, name).__module__}.{name}\n"
        f"    options:\n      heading: {package}.{name}\n      toc_label: {name}"
        for name in names
    )
