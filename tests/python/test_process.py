"""The package inside a Python process: threads, Ctrl-C, the progress bar, and what an import loads."""

import io
import multiprocessing
import signal
import subprocess
import sys
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import zetatrap
from shapes import torus


def gauss(surface):
    return zetatrap.Operator(surface, "dlp", tolerance=1e-5, threads=1) @ np.ones(surface.shape)


@pytest.fixture
def usual_ctrl_c():
    """A process that a shell starts in the background ignores the signal."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_call_and_no_other(threads, usual_ctrl_c):
    # It would take minutes. The timer can only fire if the call has let go of the interpreter.
    op = zetatrap.Operator(torus(400, 400), "stokes_dlp", order=3, sum="direct", threads=threads)
    densities = np.ones((4, 400, 400, 3))
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(gauss, torus(90, 60))
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        with pytest.raises(KeyboardInterrupt):
            op @ densities
        assert np.abs(other.result() + 0.5).max() < 1e-5


def test_threads_and_processes_share_a_surface():
    surface = torus()
    with ThreadPoolExecutor(3) as threads, ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        results = [*threads.map(gauss, [surface] * 3), processes.submit(gauss, surface).result()]
    assert all(np.array_equal(result, gauss(surface)) for result in results)


def test_the_bar_moves():
    class Screen(io.StringIO):
        def write(self, text):
            share = text.partition("rows: ")[2].partition("%")[0]
            if share and 0 < int(share) < 100 and not self.getvalue():
                super().write(text)
                raise InterruptedError

    # The bar's first step forward ends the call, which would take minutes.
    with pytest.raises(InterruptedError), zetatrap.progress_bar("rows", file=Screen()):
        zetatrap.Operator(torus(300, 300), "dlp", tolerance=1e-12, memory=2**30, threads=1)


def test_an_import_loads_no_extra():
    code = "import sys, zetatrap; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"matplotlib", "meshio", "tqdm", "fmm3dpy", "netCDF4", "f90nml"} & set(loaded)


def test_the_stubs_are_those_of_the_native_module(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "mypy.stubtest", "--ignore-missing-stub", "zetatrap._core"], cwd=tmp_path, check=True
    )


@pytest.mark.parametrize("way", ["slow_sum", "'direct'"])
def test_a_daemon_thread_in_a_callback_or_a_warning_lets_the_process_end(way):
    code = f"""
import threading, time, warnings, zetatrap

def linger(*_):
    inside.set()
    time.sleep(0.002)

def slow_sum(request):
    linger()
    return 0 * request.strengths

def loop():
    while True:
        op @ period.points[..., 0]

modes = dict(xm=[0, 1], xn=[0, 0], rmnc=[3, 1], zmns=[0, 1])
period = zetatrap.Surface.from_fourier(nu=16, nv=16, **modes, periods=3, domain="period")
inside, op = threading.Event(), zetatrap.Operator(period, "slp", order=3, sum={way})
warnings.simplefilter("always")
warnings.showwarning = linger
threading.Thread(target=loop, daemon=True).start()
assert inside.wait(20)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
