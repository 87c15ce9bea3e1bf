"""Public docstrings. Their examples run as doctests, with the rest of the suite."""

import doctest
import inspect
import re

import pytest

import roadbound

PUBLIC = {
    f"{package.__name__}.{name}": getattr(package, name)
    for package in (roadbound, roadbound.minplus, roadbound.roads)
    for name in package.__all__
}
FUNCTIONS = {n: f for n, f in PUBLIC.items() if inspect.isfunction(inspect.unwrap(f))}


def list_faults(function):
    """What keeps its docstring from NumPy's style."""
    text = inspect.getdoc(function) or ""
    _, *parts = re.split(r"(?m)^(\w+)\n-{3,}\n", text)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    headings = re.findall(r"(?m)^(\S.*?)(?: : .*)?\n +\S", sections.get("Parameters", ""))
    listed = [name.lstrip("*") for heading in headings for name in heading.split(", ")]
    taken = list(inspect.signature(function).parameters)
    examples = doctest.DocTestParser().get_examples(sections.get("Examples", ""))
    run = [example for example in examples if not example.options.get(doctest.SKIP)]
    faults = [f"{name} is not explained" for name in taken if name not in listed]
    faults += [f"{name} is no parameter" for name in listed if name not in taken]
    faults += ["no Returns"] * (not sections.get("Returns", "").strip())
    faults += ["no example calls it"] * all(f"{function.__name__}(" not in e.source for e in run)
    faults += ["no example shows a result"] * (not any(example.want for example in run))
    return faults + ["MkDocs shows no Sphinx role"] * bool(re.search(r":\w+:`", text))


@pytest.mark.parametrize("name", PUBLIC)
def test_every_public_name_has_a_docstring(name):
    # A dataclass or a named tuple that has no docstring is given its signature as one.
    assert PUBLIC[name].__doc__
    assert not PUBLIC[name].__doc__.startswith(f"{PUBLIC[name].__name__}(")


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_has_parameters_returns_and_an_example(name):
    assert list_faults(FUNCTIONS[name]) == []


def test_each_fault_is_noticed():
    def sample(network, speed, lanes):
        """See :func:`analyze` for ``lanes``.

        Parameters
        ----------
        network, width : float
            The roads.
        speed : float

        Examples
        --------
        >>> sample(1, 2, 3)  # doctest: +SKIP
        6
        """

    assert list_faults(sample) == [
        "speed is not explained",
        "lanes is not explained",
        "width is no parameter",
        "no Returns",
        "no example calls it",
        "no example shows a result",
        "MkDocs shows no Sphinx role",
    ]
