"""The tests that networkx ships."""
import pytest

EVENTS_PER_TEST = 50_000

class Profiler:
    def pytest_runtest_logstart(self):
        limited(EVENTS_PER_TEST)

limited(0)
pytest.main(["--pyargs", "networkx", "-q", "--no-header", "--tb=no", "-p", "no:cacheprovider"], [Profiler()])
