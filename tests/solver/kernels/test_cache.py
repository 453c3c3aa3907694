"""A cache in any state holds up no search."""

import shutil
import tempfile
import threading
from pathlib import Path
from types import SimpleNamespace

import pytest

from frida_studio import child_processes, load, solve
from frida_studio.solver.kernels import compiled as compiling
from frida_studio.solver.kernels.cache import CACHE_VARIABLE, Cache, open_cache


@pytest.fixture
def started(monkeypatch):
    """In place of compilers, which would outlast the test. Each runs until it is given a status."""
    compilers = []

    def start(*_, **__):
        compiler = SimpleNamespace(status=None, poll=lambda: compiler.status)
        compilers.append(compiler)
        return compiler

    monkeypatch.setattr(child_processes, "start", start)
    return compilers


@pytest.fixture
def loader(compiled, started, tmp_path, monkeypatch):
    """As in a new process, with a copy of the filled cache."""
    loader = compiling._Loader()
    shutil.copytree(compiling._loader.cache.folder, tmp_path / "cache", ignore=shutil.ignore_patterns("claim"))
    loader.cache = Cache(tmp_path / "cache")
    monkeypatch.setattr(compiling, "_loader", loader)
    return loader


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0xFF
    path.write_bytes(data)


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "cut off": lambda path: path.write_bytes(path.read_bytes()[:40]),
    "one byte": flip_a_byte,
    "deleted": Path.unlink,
}


def test_a_sound_cache_is_loaded_without_a_word(loader, started, caplog):
    assert not compiling.start_compiling() and compiling.annealer_if_ready()
    assert started == [] and caplog.messages == []


@pytest.mark.parametrize("pattern", ["*/*.nbi", "*/*.nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_damage_is_said_and_mended_in_the_background(loader, started, caplog, pattern, damage):
    DAMAGE[damage](next(loader.cache.folder.glob(pattern)))
    assert compiling.start_compiling() and compiling.annealer_if_ready() is None
    assert len(started) == 1 and len(caplog.messages) == 1 and "is damaged" in caplog.text


def test_a_whole_cache_in_which_numba_finds_nothing_is_not_made_up_for_on_the_spot(loader, started, caplog):
    next(loader.cache.folder.glob("*/*.nbi")).unlink()
    loader.cache.seal()
    assert compiling.annealer_if_ready() is None and compiling.start_compiling()
    assert len(started) == 1 and "compiled anew" in caplog.text


def test_a_solve_goes_on_meanwhile_and_says_so(loader, caplog):
    """It ends at its first gain. The limit only prevents a hang."""
    next(loader.cache.folder.glob("*/*.nbi")).write_bytes(b"")
    stop, ranks = threading.Event(), set()

    def note(progress):
        ranks.update([progress.plan.rank] if progress.plan else [])
        if len(ranks) > 1:
            stop.set()

    solve(load("example:frida"), time_limit=600, strategy="local", on_progress=note, stop=stop)
    assert loader.annealer is None and "still being compiled" in caplog.text


def test_the_mended_cache_is_taken_up(loader, started):
    index = next(loader.cache.folder.glob("*/*.nbi"))
    whole = index.read_bytes()
    index.write_bytes(b"")
    assert compiling.annealer_if_ready() is None
    index.write_bytes(whole)
    loader.cache.seal()
    started[0].status = 0
    assert compiling.annealer_if_ready()


def test_after_a_failed_compiler_a_thread_compiles_and_nobody_waits_for_it(loader, started, monkeypatch):
    gate = threading.Event()
    monkeypatch.setattr(compiling, "_annealer", lambda _: gate.wait() and "annealer")
    loader.cache.clear()
    assert compiling.start_compiling()
    started[0].status = 1
    assert compiling.annealer_if_ready() is None and compiling.start_compiling()
    gate.set()
    loader._last_resort.join()
    assert compiling.annealer_if_ready() == "annealer"


@pytest.mark.parametrize("refusing", ["the folder", "numba's subfolder", "every folder"])
def test_an_unwritable_folder_is_tried_once_and_never_by_tempfile(tmp_path, monkeypatch, refusing):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(tempfile, "_get_candidate_names", lambda: pytest.fail("this can hang on Windows"))
    usual, touch = open_cache().folder, Path.touch
    (usual / "kernels").mkdir()

    def refuse(path, **options):
        if refusing == "every folder" or path.parent == (usual if refusing == "the folder" else usual / "kernels"):
            raise PermissionError(13, "Access is denied")
        touch(path, **options)

    monkeypatch.setattr(Path, "touch", refuse)
    cache = open_cache()
    assert cache is None if refusing == "every folder" else cache.is_temporary and cache.folder.parent == tmp_path
