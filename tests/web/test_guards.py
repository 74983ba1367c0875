"""The guards, against a server that the test starts on loopback."""

import socket

import pytest

from maintopt.web import folders, guards
from tests.support import CASES, MILL
from tests.web.serving import files_in, rows_of, serving, set_setting, words

SECRET = "id,mean_life\nnot-for-the-page,1000\n"


@pytest.fixture
def secret(tmp_path):
    path = tmp_path / "secret.csv"
    path.write_text(SECRET)
    return path


@pytest.mark.parametrize("host", ["example.test", "127.0.0.1.example.test", "localhost.example.test:80", ""])
@pytest.mark.parametrize(("method", "path"), [("GET", "/"), ("POST", "/api/open/example")])
def test_another_host_header_is_refused(client, host, method, path):
    response = client.request(method, path, headers={"Host": host})
    assert response.status_code == 400
    assert "127.0.0.1" in response.text


def test_localhost_is_this_computer_too(client):
    host = f"localhost:{client.base_url.port}"
    assert client.done("open/example", headers={"Host": host, "Origin": f"http://{host}"})["draft"]


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://example.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1"},  # another port is another origin
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
@pytest.mark.parametrize(
    "path", ["/api/open/example", "/api/upload", "/api/review/guesses", "/api/jobs/any/stop", "/"]
)
def test_a_post_from_another_origin_is_refused(client, headers, path):
    response = client.post(path, headers=headers)
    assert response.status_code == 403
    assert "access-control-allow-origin" not in response.headers


def test_the_page_may_load_nothing_from_elsewhere_and_cannot_be_framed(client):
    policy = client.get("/").headers["content-security-policy"]
    assert "default-src 'none'" in policy
    assert "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy
    assert "http" not in policy


@pytest.mark.parametrize("path", ["/docs", "/openapi.json", "/static/..%2Fapp.py", "/static/app.py"])
def test_only_the_pages_own_files_are_served(client, path):
    assert client.get(path).status_code == 404


@pytest.mark.parametrize("form", ["{}", "../../../../../../..{}", "{{file: {}}}"])
def test_an_uploaded_case_cannot_name_a_table_outside_its_upload(client, secret, form):
    opened = client.upload({"case.yaml": f"format: 1\nassets: {form.format(secret)}\n"})
    checked = client.ask("check", {"draft": opened["draft"]})
    assert "outside the case's folder" in words(checked)
    assert "not-for-the-page" not in f"{opened}{checked}"


@pytest.mark.parametrize("path", ["check", "plan", "study/compare", "case/yaml"])
def test_an_edit_cannot_name_a_file_outside_either(client, secret, path):
    table = set_setting(client.example(), "options", str(secret))
    graph = client.example()
    rows_of(graph, "assets")[:] = [["id", "model"], ["pump", str(CASES / "drive-complex" / "model.yaml")]]
    for draft in (table, graph):
        assert "outside the case's folder" in words(client.ask(path, {"draft": draft}))


def test_an_uploaded_state_graph_cannot_name_a_file_outside(client, secret):
    files = files_in(CASES / "drive-complex") | {
        "model.yaml": f"format: 1\nstates: {secret}\ntransitions: []\n"
    }
    assert "outside the case's folder" in words(client.ask("check", {"draft": client.open(files)}))


def test_one_upload_cannot_reach_another(client):
    other = client.open({"assets.csv": SECRET})["folder"]
    draft = client.open({"case.yaml": f"format: 1\nassets: ../{other}/assets.csv\n"})
    assert "outside the case's folder" in words(client.ask("check", {"draft": draft}))


@pytest.mark.parametrize(
    ("key", "said"), [("folder", "There is no file"), ("base", "outside the case's folder")]
)
def test_a_draft_cannot_choose_its_folder(client, secret, key, said):
    draft = set_setting(client.example(), "options", secret.name) | {key: str(secret.parent)}
    assert said in words(client.ask("check", {"draft": draft}))


@pytest.mark.parametrize("name", ["../up.csv", "a/../../up.csv", "{}/up.csv", "c:up.csv", "NUL.csv", ".."])
def test_a_files_name_cannot_lead_out_of_the_upload(client, tmp_path, name):
    assert "cannot have this name" in words(client.upload({name.format(tmp_path): SECRET}))
    assert list(tmp_path.iterdir()) == []


def test_too_large_an_upload_is_refused_before_it_is_sent(client):
    head = (
        f"POST /api/upload HTTP/1.1\r\nHost: 127.0.0.1\r\nContent-Length: {guards.REQUEST_BYTES + 1}\r\n\r\n"
    )
    with socket.create_connection(("127.0.0.1", client.base_url.port), timeout=30) as connection:
        connection.sendall(head.encode())
        assert connection.recv(4096).startswith(b"HTTP/1.1 413")


def test_an_upload_of_unstated_length_is_refused(client):
    assert client.post("/api/upload", content=iter([b"endless"])).status_code == 411


def test_the_number_of_files_is_limited(client):
    files = files_in(MILL)
    files |= {f"spare {number}.txt": "" for number in range(folders.UPLOAD_FILES - len(files))}
    assert client.open(files)["sheets"]
    response = client.post("/api/upload", files=[("files", (name, b"")) for name in [*files, "one more"]])
    assert (response.status_code, "at most 200 files" in response.text) == (413, True)


@pytest.mark.parametrize(("limit", "value"), [("KEPT_UPLOADS", 2), ("KEPT_BYTES", 25)])
def test_the_upload_used_longest_ago_makes_room(monkeypatch, limit, value):
    monkeypatch.setattr(folders, limit, value)
    with folders.Folders() as kept:
        first, second = (kept.upload([("a.csv", b"0123456789")]) for _ in range(2))
        dropped, used = kept.find(second), kept.find(first)
        kept.upload([("a.csv", b"0123456789")])
        assert (kept.find(second), dropped.exists(), used.exists()) == (None, False, True)
    assert not used.exists()


@pytest.mark.parametrize(
    "body", [{}, {"draft": {"title": "", "folder": "", "sheets": [{"name": "assets", "rows": [[1]]}]}}]
)
def test_a_malformed_request_is_refused(client, body):
    assert client.post("/api/plan", json=body).status_code == 422


def test_the_users_own_files_are_never_written(tmp_path):
    for name, content in files_in(MILL).items():
        (tmp_path / name).write_bytes(content)
    before = files_in(tmp_path)
    with serving(tmp_path) as own:
        body = {"draft": set_setting(own.done("open/given")["draft"], "plan.budget", "200000")}
        own.download(f"results/{own.done('plan', body)['token']}/file/workbook")
        assert b"budget: 200000" in own.download("case/yaml", body)[1]
    assert files_in(tmp_path) == before
