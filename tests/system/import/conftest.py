import pytest

from peers.process import run_busbar


@pytest.fixture
def run(tmp_path):
    def run_import(content, *options, status=0):
        path = tmp_path / "list.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return run_busbar("import", path, "--model", "box", *options, status=status)
    return run_import
