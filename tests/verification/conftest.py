import pytest

from verification.bounds import models

from .toy import ToyModel, ToySpace


@pytest.fixture(scope="module", autouse=True)
def _toys_have_bounds():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(models.SPACES, "toy", ToySpace)
        patch.setitem(models.MODELS, "toy", ToyModel)
        yield
