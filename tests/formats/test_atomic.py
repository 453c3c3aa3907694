"""Whatever happens during a save, the old file stays whole."""

import os
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from frida_studio import InputError
from frida_studio.formats.atomic import write_file, write_files

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals, limits and permissions")

SAVE = """
import os, pathlib, resource, signal, sys
from frida_studio.formats.atomic import write_file
{mishap}
try:
    write_file(pathlib.Path(sys.argv[1]), b"new" * 10_000)
except ValueError as error:
    sys.exit(str(error))
"""
AS_ORDINARY_USER = "if os.getuid() == 0: os.setuid(65534)"
LITTLE_ROOM = (
    "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)); resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
)


@pytest.fixture
def old():
    """Not under `tmp_path`, which another user cannot enter."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "cell.frida"
        path.write_bytes(b"old")
        path.chmod(0o666)
        path.parent.chmod(0o777)
        yield path
        path.parent.chmod(0o700)


def save(path, mishap):
    return subprocess.run([sys.executable, "-c", SAVE.format(mishap=mishap), path], capture_output=True, text=True)


def test_a_kill_in_the_middle_of_writing_leaves_the_old_file(old):
    result = save(old, f"{LITTLE_ROOM}; signal.signal(signal.SIGXFSZ, signal.SIG_DFL)")
    assert result.returncode == -signal.SIGXFSZ
    assert old.read_bytes() == b"old"


def test_a_full_disk_leaves_the_old_file_and_no_temporary_one(old):
    assert f"{old}: cannot be written: File too large" in save(old, LITTLE_ROOM).stderr
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_a_read_only_folder_leaves_the_old_file(old):
    old.parent.chmod(0o555)
    assert f"{old}: cannot be written: Permission denied" in save(old, AS_ORDINARY_USER).stderr
    assert old.read_bytes() == b"old"


def test_a_read_only_file_is_not_replaced(old):
    old.chmod(0o444)
    assert "the file is read-only" in save(old, AS_ORDINARY_USER).stderr
    assert old.read_bytes() == b"old"


def test_of_several_files_none_is_replaced_if_one_cannot_be_written(old):
    with pytest.raises(InputError, match="absent"):
        write_files({old: b"new", old.parent / "absent" / "other": b"new"})
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]


def test_a_link_and_the_permissions_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link.frida")
    link.symlink_to(old)
    write_file(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)
