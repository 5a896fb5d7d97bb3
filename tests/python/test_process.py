"""Ctrl-C, threads, forks, panics and progress. What could end the interpreter has a process of its own."""

import os
import pty
import signal
import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import pytest

import datalogo

# Its keys never end, so only the limits that a test gives can stop it.
SLOW = "N(0). N(X + 1) :- N(X)."
SLOW_FLAGS = ["--timeout", "60", "--max-steps", "1000000000", "--engine", "naive"]
COMMAND = str(Path(sys.executable).with_name("datalogo"))


def python(script: str) -> str:
    line = [sys.executable, "-c", textwrap.dedent(script)]
    return subprocess.run(line, stdout=subprocess.PIPE, text=True, timeout=120, check=True).stdout


def until_progress(line: list[str]) -> tuple[subprocess.Popen[bytes], int]:
    """Starts a process on a terminal, and waits until it is at work."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen(line, stdout=subprocess.PIPE, stderr=theirs, env=os.environ | {"TERM": "xterm"})
    os.close(theirs)
    shown = b""
    while b" s  N: step" not in shown:
        shown += os.read(ours, 1000)
    return process, ours


def test_a_terminal_shows_progress_and_ctrl_c_stops_a_run():
    script = f"""if True:
        import datalogo
        try:
            datalogo.run({SLOW!r}, timeout=60, max_steps=10**9, engine="naive")
        except KeyboardInterrupt:
            print(len(datalogo.run("A(1). B(X) :- A(X).")["B"]))
    """
    process, terminal = until_progress([sys.executable, "-c", script])
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=30)[0] == b"1\n"
    os.close(terminal)


def test_other_threads_run_meanwhile():
    lines, has_run = [], threading.Event()

    def listen(line: str) -> None:
        lines.append(line)
        if has_run.is_set():
            raise InterruptedError

    threading.Timer(0.1, has_run.set).start()
    with pytest.raises(InterruptedError):
        datalogo.run(SLOW, timeout=60, max_steps=10**9, engine="naive", progress=listen)
    assert " s  " in lines[0]


def test_a_panic_is_an_exception():
    with pytest.raises(datalogo.InternalError, match="on purpose"):
        datalogo._native._panic()
    assert datalogo.check("A(1).") == []


def test_a_small_stack_is_enough():
    script = """
        import threading, datalogo
        def work():
            print(datalogo.check("A() :- " + "(" * 5000 + "true" + ")" * 5000 + ".")[0].code)
            deep = []
            for _ in range(20):
                deep = [deep]
            print(datalogo.run("rel A(x). B(X) :- A(X).", {"A": [(deep,)]})["B"].rows() == [(deep, True)])
            nest = "D(0, []). D(N + 1, [L]) :- D(N, L), N < 95."
            print(len(datalogo.run(nest)["D"].rows()))
            deep += [deep, deep]
            print(datalogo.check("rel A(x).", {"A": [(deep,)]})[0].code)
        threading.stack_size(128 << 10)
        threading.Thread(target=work).start()
    """
    assert python(script).split() == ["syntax", "True", "96", "data"]


def test_a_forked_child_can_run_parallel_work():
    script = """
        import multiprocessing, datalogo
        def count(size):
            edges = {"E": [(it % size, it // size) for it in range(size * size)]}
            return len(datalogo.run("rel E(a, b): nat. T(X, Z) :- E(X, Y) * E(Y, Z).", edges)["T"])
        count(150)
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(count, [150]))
    """
    assert python(script) == "22500\n"


@pytest.mark.parametrize(
    ("arguments", "text", "status"),
    [
        (["--version"], "", 0),
        (["check", "-"], "A(X) :- B(X).", 1),
        (["--wrong"], "", 2),
        (["run", "-", "--max-steps", "2"], SLOW, 3),
    ],
)
def test_the_commands_statuses(arguments, text, status):
    done = subprocess.run([COMMAND, *arguments], input=text, capture_output=True, text=True, check=False)
    assert done.returncode == status
    assert done.stdout + done.stderr and "Traceback" not in done.stderr


def test_ctrl_c_ends_the_command(tmp_path):
    (tmp_path / "slow.dlo").write_text(SLOW)
    process, terminal = until_progress([COMMAND, "run", str(tmp_path / "slow.dlo"), *SLOW_FLAGS])
    process.send_signal(signal.SIGINT)
    process.communicate(timeout=30)
    assert process.returncode == 130
    os.close(terminal)


def test_the_command_is_silent_at_a_closed_pipe():
    line = ["sh", "-c", "echo 'N(X) :- X in 1..50000.' | \"$0\" run - | head -1", COMMAND]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert (done.stdout.split()[0], done.stderr) == ("N", "")


def test_the_command_is_a_language_server_that_ctrl_c_ends():
    request = b'{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{}}}'
    with subprocess.Popen([COMMAND, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as server:
        server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(request), request))
        server.stdin.flush()
        length = int(server.stdout.readline().split()[1])
        assert b"datalogo.evaluate" in server.stdout.read(length + 2)
        server.send_signal(signal.SIGINT)
        assert server.wait(timeout=30) == -signal.SIGINT
