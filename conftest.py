"""For the examples in docstrings."""

import pytest


@pytest.fixture(autouse=True)
def skip_an_example_whose_simulator_is_absent(request):
    if request.node.name == "roadbound.api.crosschecks.crosscheck":
        pytest.importorskip("uxsim")
