"""An editor in tmux, with a home folder of its own."""

import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[3]
PREFIX = Path(os.environ["EDITOR_PREFIX"])

# Only a failing test waits so many seconds.
PATIENCE = 30


def recipe(editor: str, language: str) -> list[str]:
    """The blocks in a language that docs/editors.md has under an editor's heading."""
    page = (REPOSITORY / "docs/editors.md").read_text(encoding="utf-8")
    section = page.split(f"\n## {editor}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```$", section, re.MULTILINE | re.DOTALL)


class Terminal:
    def __init__(self) -> None:
        self._scratch = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.home = Path(self._scratch.name)
        self.project = self.home / "project"
        for folder in ["bin", "project", "tmp"]:
            (self.home / folder).mkdir()
        # The recipes take the repository to be here, and the server to be on the path.
        (self.home / "datalogo").symlink_to(REPOSITORY)
        (self.home / "bin/datalogo").symlink_to(os.environ["DATALOGO"])
        self.environment = {
            "HOME": str(self.home),
            "TMPDIR": str(self.home / "tmp"),
            "PATH": os.pathsep.join([str(self.home / "bin"), os.environ["PATH"]]),
            "LANG": "C.UTF-8",
            "COLORTERM": "truecolor",
        }

    def run(self, *command: str) -> str:
        return subprocess.check_output(command, cwd=self.project, env=self.environment, encoding="utf-8")

    def start(self, program: str, *arguments: str) -> None:
        self._tmux("new-session", "-d", "-x", "200", "-y", "45", str(PREFIX / "bin" / program), *arguments)

    def close(self) -> None:
        try:
            if (self.home / "socket").exists():
                self._tmux("kill-server")
        finally:
            self._scratch.cleanup()

    def press(self, *keys: str) -> None:
        self._tmux("send-keys", *keys)

    def type(self, text: str) -> None:
        self._tmux("send-keys", "-l", "--", text)

    def screen(self, *, coloured: bool = False) -> str:
        return self._tmux("capture-pane", "-p", *(["-e"] if coloured else []))

    def wait_until(self, what: str, holds: Callable[[str], bool]) -> str:
        deadline = time.monotonic() + PATIENCE
        while not holds(screen := self.screen()):
            if time.monotonic() > deadline:
                raise AssertionError(f"waited in vain for {what}:\n{screen}")
            time.sleep(0.03)
        if os.environ.get("SHOW_SCREENS"):
            print(f"\n==> {what}\n{screen}")
        return screen

    def wait_for(self, *texts: str) -> str:
        return self.wait_until(repr(texts), lambda screen: all(text in screen for text in texts))

    def _tmux(self, *arguments: str) -> str:
        return self.run(str(PREFIX / "bin/tmux"), "-u", "-f", os.devnull, "-S", str(self.home / "socket"), *arguments)
