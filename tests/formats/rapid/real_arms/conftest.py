import pytest

from tests.formats.rapid.real_arms import cells


@pytest.fixture(scope="session")
def thesis(irb14000, compiled):
    return cells.example("thesis")


@pytest.fixture(scope="session")
def starter(irb14000, compiled):
    return cells.example("starter")


@pytest.fixture(scope="session")
def with_room(irb14000, compiled):
    return cells.grips_and_a_room()


@pytest.fixture(scope="session")
def with_tool(irb14000, compiled):
    return cells.two_hands_and_a_tool()
