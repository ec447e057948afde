"""What another library may have done to the process: rounding, threads and Arb's settings."""

import ctypes
import ctypes.util
import os
import platform
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from flint import arb, ctx
from threadpoolctl import threadpool_info, threadpool_limits

from verification import NotProved, check, join, prove_curve
from verification.arithmetic import memo
from verification.arithmetic.balls import Ball
from verification.arithmetic.chebyshev import bernstein
from verification.arithmetic.environment import rigorous, scipy_linalg
from verification.arithmetic.memo import tabulated

from .toy_diagrams import floats, parent_piece

# The three directed modes of <fenv.h>.
X86, ARM = (0x400, 0x800, 0xC00), (0x400000, 0x800000, 0xC00000)
MODES = {"x86_64": X86, "aarch64": ARM, "arm64": ARM}.get(platform.machine(), ())


@contextmanager
def rounding_switch():
    switch = ctypes.CDLL(ctypes.util.find_library("m")).fesetround
    try:
        yield switch
    finally:
        switch(0)


@pytest.mark.parametrize("mode", MODES)
def test_directed_rounding_is_refused_before_anything_is_computed_or_cached(mode):
    piece, calls = parent_piece("2", "2.9"), []
    entries = [
        rigorous(lambda: calls.append(1)),
        lambda: check(piece),
        lambda: prove_curve(piece.claim),
        lambda: join(piece, piece),
    ]
    for entry in entries:
        with rounding_switch() as switch:
            assert switch(mode) == 0
            with pytest.raises(NotProved, match="not rounded to nearest"):
                entry()
    assert calls == []
    check(piece)


@pytest.mark.parametrize("mode", MODES)
def test_rounding_that_changes_during_a_proof_is_refused(mode):
    with rounding_switch() as switch, pytest.raises(NotProved, match="not rounded to nearest"):
        rigorous(switch)(mode)


def test_proofs_in_several_threads_run_one_at_a_time():
    running, most = set(), []

    @rigorous
    def proof(_):
        running.add(threading.get_ident())
        time.sleep(0.01)
        most.append(rigorous(len)(running))
        running.remove(threading.get_ident())

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(proof, range(6)))
    assert most == [1] * 6


def test_a_proof_has_one_thread_of_blas_and_gives_the_others_back():
    def counts():
        return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}

    rigorous(counts)()
    with threadpool_limits(2):
        before = counts()
        assert rigorous(counts)() <= {1}
        assert counts() == before


LATE_SCIPY = """
import sys
from threadpoolctl import threadpool_info
import continuation.cli.proof_commands
from verification.arithmetic.environment import rigorous, scipy_linalg

@rigorous
def proof():
    assert "scipy.linalg" not in sys.modules
    with scipy_linalg():
        assert all(each["num_threads"] == 1 for each in threadpool_info())

proof()
"""


def test_scipy_is_loaded_only_within_a_proof_and_has_one_thread_there():
    threads = {"OPENBLAS_NUM_THREADS": "2"}
    assert subprocess.call([sys.executable, "-c", LATE_SCIPY], env=os.environ | threads) == 0


def test_no_proof_starts_while_another_thread_has_limited_blas_for_a_guess():
    started = threading.Event()
    proof = threading.Thread(target=rigorous(started.set))
    with scipy_linalg():
        proof.start()
        assert not started.wait(0.1)
    proof.join()
    assert started.is_set()


def test_tables_are_kept_by_their_arguments_within_a_budget(monkeypatch):
    monkeypatch.setattr(memo, "_kept", {})
    monkeypatch.setattr(memo, "BUDGET", 2)
    precisions = []

    @tabulated
    def table(value):
        precisions.append(ctx.prec)
        return Ball.exact([value])

    values = [1, 2, 1, 3, 1, 2]
    assert [table(value=value).mid[0] for value in values] == values
    assert precisions == [128] * 4


def test_arbs_settings_change_no_bound_and_are_given_back(monkeypatch):
    expected = floats(rigorous(bernstein)(5, arb(0.5)))
    monkeypatch.setattr(ctx, "cap", 2)
    monkeypatch.setattr(ctx, "prec", 10)
    found = rigorous(bernstein)(5, arb(0.5))
    assert (ctx.cap, ctx.prec) == (2, 10)
    assert rigorous(floats)(found) == pytest.approx(expected, rel=1e-14)
