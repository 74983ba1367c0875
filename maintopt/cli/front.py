"""Advice in the command line's words."""

from maintopt.advice import Advice, Front, Output, Setting, Study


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
                return f"{self.key(name)} {','.join(map(str, figures))}"
            case Setting(name, dict(pairs)):
                return " ".join(f'{self.key(name)} "{key}={value}"' for key, value in pairs.items())
            case Setting(name, value):
                return f"{self.key(name)} {value}"
            case Study(name, setting, file):
                return " ".join(str(part) for part in ("maintopt", name, file, setting) if part)
            case Output(folder):
                return f"--out {folder}".rstrip()
        return super().words(advice)
