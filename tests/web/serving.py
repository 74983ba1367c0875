"""A real server on a free port of this computer, and a client that speaks to it as the page does."""

import base64
import io
import json
import threading
from contextlib import contextmanager

import httpx
import pytest
from python_calamine import CalamineWorkbook

from maintopt.web.server import listening, web_server
from tests.test_advice import TERMINAL

# On the page: a result that is up to date and fully drawn, or what stands in its place.
SETTLED = '#result:not([aria-busy], .stale) > :is(.report[data-state="ready"], .pane)'
NAME_OF = "it => it.ariaLabel ?? it.labels?.[0]?.innerText ?? (it.matches('select') ? '' : it.innerText)"


@contextmanager
def serving(case=None):
    with listening(0) as listener, web_server(case) as server:
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        try:
            with Client(base_url=address, timeout=120, trust_env=False) as client:
                client.get("/").raise_for_status()
                yield client
        finally:
            server.should_exit = True
            thread.join()


class Client(httpx.Client):
    def ask(self, path, body=None, **request):
        """The last line of the answer, which holds the outcome."""
        response = self.post(f"/api/{path}", json=body, **request)
        response.raise_for_status()
        return json.loads(response.text.splitlines()[-1])

    def done(self, path, body=None, **request):
        answer = self.ask(path, body, **request)
        assert answer["outcome"] == "done", answer
        return answer

    def upload(self, files, path="upload"):
        parts = [("files", (name, _as_bytes(content))) for name, content in files.items()]
        return self.ask(path, files=parts)

    def open(self, files):
        answer = self.upload(files)
        assert answer["outcome"] == "done", answer
        return answer["draft"]

    def review(self, files):
        answer = self.upload(files, "upload?to=review")
        assert answer["outcome"] == "done", answer
        return answer["review"]

    def example(self):
        return self.done("open/example")["draft"]

    def download(self, path, body=None):
        answer = self.done(path, body)
        return answer["name"], base64.b64decode(answer["content"])


def _as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return download.value.suggested_filename, download.value.path().read_bytes()


def focused(page):
    return page.evaluate(f"({NAME_OF})(document.activeElement)")


def tab_to(page, name, key="Tab"):
    for _ in range(80):
        page.keyboard.press(key)
        if focused(page).startswith(name):
            return
    pytest.fail(f"the Tab key does not reach {name}")


def plant_of(opened, **corrections):
    """What the page sends with each request about a review."""
    return {key: opened[key] for key in ("title", "folder", "names")} | {
        "corrections": opened["corrections"] | corrections
    }


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir()) if path.is_file()}


def rows_of(draft, name):
    return next(sheet["rows"] for sheet in draft["sheets"] if sheet["name"] == name)


def set_setting(draft, path, value):
    rows = rows_of(draft, "settings")
    rows[:] = [row for row in rows if row[0] != path] + [[path, value, ""]]
    return draft


def words(answer):
    return " ".join(f"{problem['where']}: {problem['message']}" for problem in answer["problems"])


def cells_of(content):
    """A workbook's cells by sheet, without the line that names the files it was made from."""
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {
        name: [
            row
            for row in book.get_sheet_by_name(name).to_python()
            if not any(str(cell).startswith("Made by maintopt") for cell in row)
        ]
        for name in book.sheet_names
    }


def assert_same_but_for_advice(own, commands):
    """Two workbooks hold the same cells, except where each names its own front's controls."""
    own, commands = cells_of(own), cells_of(commands)
    for row, other in zip(own.pop("Summary"), commands.pop("Summary"), strict=True):
        assert row == other or TERMINAL.search(other[0]) or "schedule section" in other[0]
    assert own == commands
