import pytest

from sprtcal.its90._subranges import SUBRANGES


@pytest.fixture(params=SUBRANGES, ids="subrange{}".format)
def subrange(request):
    return SUBRANGES[request.param]
