"""Advice in the command line's words."""

import re
import shlex
import sys

from maintopt.advice import Advice, Front, Output, Setting, Study

EXPANDED = re.compile(r'[$`%!"“”„\\]')  # what cmd.exe, PowerShell or sh acts on even within double quotes


def quoted(word: object) -> str:
    """One argument, as cmd.exe, PowerShell and sh all read it. Or else as this system's shell does."""
    text = str(word)
    if re.fullmatch(r"[\w./:-]+", text):
        return text
    return shlex.quote(text) if EXPANDED.search(text) and sys.platform != "win32" else f'"{text}"'


class Terminal(Front):
    verbs = {}  # noqa: RUF012

    def offers(self, advice: Advice) -> bool:
        return True

    def key(self, name: str) -> str:
        return "--" + name.replace("_", "-")

    def words(self, advice: Advice) -> str:
        match advice:
            case Setting("recurrent", False):
                return "--lives"
            case Setting(name, None | True):
                return self.key(name)
            case Setting(name, list(figures)):
                return f"{self.key(name)} {quoted(','.join(map(str, figures)))}"
            case Setting(name, dict(pairs)):
                return " ".join(
                    f"{self.key(name)} {quoted(f'{key}={value}')}" for key, value in pairs.items()
                )
            case Setting(name, value):
                return f"{self.key(name)} {quoted(value)}"
            case Study(name, setting, file):
                return " ".join(
                    str(part) for part in ("maintopt", name, file and quoted(file), setting) if part
                )
            case Output(folder):
                return f"--out {quoted(folder)}" if folder else "--out"
        return super().words(advice)
