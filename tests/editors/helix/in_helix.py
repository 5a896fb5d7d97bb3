"""The recipe for Helix."""

import re
import unittest

import scenario
from terminal import PREFIX, recipe


class Helix(scenario.Scenario):
    def launch(self, file: str) -> None:
        languages, config = recipe("Helix", "toml")
        folder = self.terminal.home / ".config/helix"
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "languages.toml").write_text(languages, encoding="utf-8")
        (folder / "config.toml").write_text(config, encoding="utf-8")
        self.terminal.environment["HELIX_RUNTIME"] = str(PREFIX / "libexec/helix/runtime")
        self.terminal.start("hx", file)

    def go_to(self, line: int, column: int) -> None:
        self.terminal.type(f"{line}gg{column}g|")

    def replace_character(self, text: str) -> None:
        self.terminal.type(f"r{text}")

    def hover(self) -> None:
        self.terminal.type(" k")

    def act(self, title: str) -> None:
        self.terminal.type(" a")
        menu = self.terminal.wait_for("Evaluate this program", title)
        titles = re.findall(r"Evaluate this program|Why \w+\(.*?\)\?|Change to `\w+`|Declare `\w+", menu)
        position = next(index for index, found in enumerate(titles) if found.startswith(title))
        self.terminal.press(*["Down"] * position, "Enter")

    def test_a_pass_that_the_data_overturns_is_reported(self) -> None:
        self.open()
        self.write_roads(km=20)
        self.terminal.wait_for('Out of date: the "pass" at roads.dlo:3')

    def test_the_grammar_colours(self) -> None:
        (commands,) = recipe("Helix", "sh")
        self.terminal.run("bash", "-euc", commands)
        self.open()
        screen = self.terminal.screen(coloured=True)

        def colour(word: str) -> str:
            return str(re.findall(r"\x1b\[38;([\d;]+)m", screen[: screen.index(word)])[-1])

        self.assertEqual(colour("rel"), colour("expect"))
        self.assertEqual(len({colour(word) for word in ["rel", "Road", "roads.csv", "example.org"]}), 4, screen)


if __name__ == "__main__":
    unittest.main()
