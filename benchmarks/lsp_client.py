"""Talks to the real language server. It needs Linux, for /proc."""

import itertools
import json
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]

PATIENCE = 60


class Client:
    """Times are in milliseconds, from sending to the arrival of the answer."""

    def __init__(self, binary: str, folder: Path, capabilities: Json) -> None:
        self.process = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.messages: queue.Queue[tuple[float, bytes]] = queue.Queue()
        self.ids = itertools.count(1)
        threading.Thread(target=self.read, daemon=True).start()
        self.request("initialize", {"rootUri": folder.as_uri(), "capabilities": capabilities})
        self.send({"method": "initialized", "params": {}})

    def read(self) -> None:
        output = self.process.stdout
        assert output
        while header := output.readline():
            while output.readline().strip():
                pass
            body = output.read(int(header.split(b":")[1]))
            self.messages.put((time.perf_counter(), body))

    def send(self, message: Json) -> float:
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        assert self.process.stdin
        start = time.perf_counter()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()
        return start

    def wait(self, start: float, fits: Callable[[Json], bool]) -> tuple[float, Json]:
        while True:
            try:
                arrival, body = self.messages.get(timeout=PATIENCE)
            except queue.Empty:
                sys.exit(f"error: the server did not answer in {PATIENCE} s")
            if fits(message := json.loads(body)):
                return (arrival - start) * 1000, message

    def ask(self, method: str, params: Json) -> tuple[float, int]:
        number = next(self.ids)
        return self.send({"id": number, "method": method, "params": params}), number

    def reply(self, start: float, number: int) -> tuple[float, Json]:
        return self.wait(start, lambda message: message.get("id") == number and "method" not in message)

    def request(self, method: str, params: Json) -> float:
        elapsed, reply = self.reply(*self.ask(method, params))
        require(bool(reply.get("result")), f"{method} gave {reply}")
        return elapsed

    def statistic(self, file: str, name: str) -> int:
        lines = Path(f"/proc/{self.process.pid}/{file}").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))

    def rest(self) -> None:
        """Waits until the work in the background has ended."""

        def ticks() -> list[str]:
            return Path(f"/proc/{self.process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]

        before: list[str] = []
        while before != (before := ticks()):
            time.sleep(0.3)


def require(condition: bool, fault: str) -> None:
    if not condition:
        sys.exit(f"error: {fault}")
