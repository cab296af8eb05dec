"""Threads, signals and other processes."""

import concurrent.futures
import io
import multiprocessing
import os
import shutil
import signal
import subprocess
import sys
import threading
import time

import pandas
import pytest
from support import BIRDS, HANDOVER, PIGEONHOLES, ROOT, SWAP, TANKS, command, python

import skewmon

SPEC = skewmon.Spec(TANKS)


def interrupted(arguments, is_ready=lambda process: process.stdout.readline()):
    """The exit code and the output of a process that would run for an hour, but gets Ctrl-C."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell ignores Ctrl-C in what it runs in the background, and children inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen([sys.executable, *arguments], **pipes) as process:
        try:
            signal.signal(signal.SIGINT, before)
            is_ready(process)
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            return process.wait(timeout=60), process.stdout.read(), process.stderr.read()
        finally:
            process.kill()


@pytest.mark.parametrize(
    "call",
    [
        "spec.check(birds, mode='solver', budget='1h')",
        "spec.tolerance(birds, budget='1h')",
        "spec.check({'bird0': '/dev/stdin'})",
    ],
)
def test_ctrl_c_raises_and_leaves_the_spec_usable(call):
    code = f"""
import skewmon
spec, birds = skewmon.Spec({PIGEONHOLES!r}), {BIRDS!r}
try:
    print(flush=True)
    {call}
except KeyboardInterrupt:
    print(spec.check(birds, skew=0))
"""
    exit_code, output, errors = interrupted(["-c", code])
    assert (exit_code, errors) == (0, "") and output.startswith("crowded  true")


def test_a_handler_that_does_not_raise_leaves_the_check_running():
    seen = []
    before = signal.signal(signal.SIGUSR1, lambda *_: seen.append(SPEC.check(SWAP).exit_code))
    try:
        threading.Timer(0.02, os.kill, [os.getpid(), signal.SIGUSR1]).start()
        result = skewmon.Spec(PIGEONHOLES).check(BIRDS, mode="solver", budget=1)["crowded"]
    finally:
        signal.signal(signal.SIGUSR1, before)
    assert (seen, result.verdict) == ([3], "unknown") and "budget" in result.reason


def test_the_page_can_be_written_long_after_a_short_check(tmp_path):
    results = SPEC.check(SWAP)
    time.sleep(0.3)
    results.report(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text().startswith("<!doctype html>")


def test_python_code_runs_during_a_check(tmp_path):
    # Neither side gets past opening the pipe until the other has done so, and the writer needs the GIL.
    code = f"""
import os, sys, threading, skewmon
os.mkfifo(sys.argv[1])
def write():
    with open(sys.argv[1], "w") as pipe:
        pipe.write("agent,time,level\\ntank0,0,9\\ntank1,0,9\\n")
threading.Timer(0.2, write).start()
print(skewmon.Spec({TANKS!r}).check(sys.argv[1]).exit_code)
"""
    assert python("-c", code, tmp_path / "pipe").stdout == "0\n"


def lowest(floor):
    return SPEC.check(SWAP, params={"floor": floor}, margin=True)["supply"].margin.lowest


def test_threads_share_a_spec():
    with concurrent.futures.ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lowest, range(200))) == [4 - floor for floor in range(200)]


def long_check(_):
    return SPEC.check({agent: {"time": range(30_000), "level": [9] * 30_000} for agent in SWAP})


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_checks_after_its_parent_has_used_threads():
    before = long_check(0)
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(long_check, range(2)).get(timeout=60) == [before, before]


def test_the_command_has_its_exit_codes_and_ctrl_c(tmp_path):
    assert command("--version").stdout == f"skewmon {skewmon.__version__}\n"
    assert command("check", HANDOVER / "spec.stl", HANDOVER, "--mode", "solver").returncode == 3
    misused = command("check")
    assert misused.returncode == 2 and "Usage: skewmon check" in misused.stderr

    def send_rows(process):
        process.stdin.write("agent,time,level\n" + "".join(f"tank{i % 2},{i // 2},2\n" for i in range(6)))
        process.stdin.flush()
        process.stdout.readline()

    (tmp_path / "spec.stl").write_text(TANKS)
    exit_code, output, _ = interrupted(["-m", "skewmon", "watch", tmp_path / "spec.stl"], send_rows)
    assert exit_code == 1 and "bounded  true" in output
    exit_code, _, errors = interrupted(["-m", "skewmon", "check", tmp_path / "spec.stl", "-"], lambda _: time.sleep(1))
    assert (exit_code, errors) == (-signal.SIGINT, "")


def test_a_fleet_is_checked_on_a_cluster_past_an_unreadable_run(tmp_path):
    for run in ("run0", "run1", "run2"):
        shutil.copytree(HANDOVER, tmp_path / run)
    (tmp_path / "run1" / "north.csv").write_text("time,running,flow\n0,true,31\n5,true,much\n")
    (tmp_path / "run2" / "north.csv").write_text("time,running,flow\n0,true,50\n70,true,\n")
    finished = python(ROOT / "examples/fleet/check_fleet.py", HANDOVER / "spec.stl", tmp_path, "--processes", 2)
    table = pandas.read_csv(io.StringIO(finished.stdout), dtype={"verdict": str}).fillna({"property": "", "note": ""})
    assert table[["run", "property", "verdict"]].values.tolist() == [
        ["run0", "cooled", "inconclusive"],
        ["run0", "within_capacity", "true"],
        ["run1", "", "error"],
        ["run2", "cooled", "true"],
        ["run2", "within_capacity", "false"],
    ]
    assert table["lowest"][1] == pytest.approx(7.4) and table["highest"][4] < 0
    assert "north.csv:3: in column `flow`: `much` is not a number" in table["note"][2]
    assert "1 empty cell" in table["note"][3] and finished.returncode == 1
