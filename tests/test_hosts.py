"""derand inside other people's programs and installations."""

import os
import shutil
from pathlib import Path

import numba
import pytest
from zoo import python

import derand

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.parametrize("layer", ["omp", "workqueue"])
def test_python_threads_and_forked_children(layer):
    if layer == "omp":
        pytest.importorskip("numba.np.ufunc.omppool", exc_type=ImportError)
    script = """
        import multiprocessing
        from concurrent.futures import ThreadPoolExecutor
        import numba, derand

        graph = derand.generators.random(60_000)

        def solve(k):
            result = derand.color(graph, method=["auto", "rounding"][k % 2], threads=2 + k % 3)
            return result.colors.tobytes(), result.stats

        usual = [solve(0), solve(1)]
        with ThreadPoolExecutor(4) as threads:
            running = threads.map(solve, range(12))
            assert list(running) == usual * 6
        with multiprocessing.get_context("fork").Pool(2) as children:
            assert children.map_async(solve, range(4)).get(200) == usual * 2
        print(numba.threading_layer())
    """
    assert python(script, env={"NUMBA_THREADING_LAYER": layer}) == f"{layer}\n"


def test_the_callers_numba_setting_is_kept():
    before = numba.get_num_threads()
    try:
        numba.set_num_threads(5)
        derand.color(derand.generators.random(60_000), threads=2)
        assert numba.get_num_threads() == 5
    finally:
        numba.set_num_threads(before)


def test_string_hashing_does_not_move_the_answer():
    script = """
        import derand
        pairs = {(f"v{k % 50}", f"v{k * k % 47}") for k in range(200)}
        sets = {f"s{k}": {f"e{k * j % 31}" for j in range(4)} for k in range(31)}
        print(derand.color(derand.Graph.from_edges(pairs)).labeled())
        print(derand.set_cover(sets).labeled())
    """
    assert len({python(script, env={"PYTHONHASHSEED": seed}) for seed in "123"}) == 1


@pytest.fixture
def installed(tmp_path):
    """A copy of the package that has never run."""
    ignore = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(Path(derand.__file__).parent, tmp_path / "derand", ignore=ignore)


def test_it_runs_where_nothing_can_be_written(installed, tmp_path):
    # Files in the way stop even root, as permissions would not.
    for package in installed.glob("**/__init__.py"):
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    env = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(tmp_path / "home" / "x"))
    script = """
        import derand
        print(derand.__file__, derand.maximal_independent_set(derand.generators.path(3)).labeled())
    """
    assert python(script, env=env, cwd=tmp_path).endswith(f"{installed}/__init__.py [0, 2]\n")
    assert not list(tmp_path.glob("**/*.nbi"))


def test_an_upgraded_helper_does_not_leave_a_stale_kernel(installed, tmp_path):
    script = """
        from derand.graphs.csr import degrees, edgeless
        print(degrees(edgeless(1)).item())
    """
    env, source = (
        {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
        installed / "parallel" / "kernels.py",
    )
    assert python(script, env=env, cwd=tmp_path) == "0\n"
    assert list(tmp_path.glob("cache/**/*.nbi"))
    helper, stamp = installed / "graphs" / "csr.py", source.stat().st_mtime_ns
    helper.write_text(
        helper.read_text().replace("= degree(matrix, row)", "= degree(matrix, row) + 7")
    )
    assert source.stat().st_mtime_ns == stamp  # the only file that Numba watches
    assert python(script, env=env, cwd=tmp_path) == "7\n"
