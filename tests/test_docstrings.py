"""Public docstrings. Their examples run as doctests, with the rest of the suite."""

import inspect
import re
from operator import attrgetter

import pytest

import roadbound

PUBLIC = [
    pytest.param(package, getattr(package, name), id=f"{package.__name__}.{name}")
    for package in (roadbound, roadbound.minplus, roadbound.roads)
    for name in package.__all__
]


def list_unexplained(package, function):
    """A docstring may leave a parameter to a function that it names with :func: or :meth:."""
    own = function.__doc__
    named = re.findall(r":(?:func|meth):`([\w.]+)`", own)
    text = " ".join([own, *(attrgetter(name)(package).__doc__ for name in named)])
    prose = re.sub(r">>> .*", "", text)
    return [p for p in inspect.signature(function).parameters if not re.search(rf"\b{p}\b", prose)]


@pytest.mark.parametrize(("package", "found"), PUBLIC)
def test_a_docstring_explains_every_parameter(package, found):
    # A dataclass or a named tuple that has no docstring is given its signature as one.
    assert found.__doc__
    assert not found.__doc__.startswith(f"{found.__name__}(")
    if inspect.isfunction(found):
        assert list_unexplained(package, found) == []


def test_an_unexplained_parameter_is_noticed():
    def sample(network, speed, lanes):
        """At this ``speed``; see :func:`analyze`.

        >>> lanes = 2
        """

    assert list_unexplained(roadbound, sample) == ["lanes"]
