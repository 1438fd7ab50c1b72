"""Who may use `dotpitch serve`, and how much of it. Every server here listens on loopback."""

import base64
import http.client
import os
import re
import signal
import ssl
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

import pytest
from support.cupsd import wait_for
from support.server import Server, openapi

SHOP = "https://shop.example.org"
TOKEN = "open sesame+1"
BEARER = {"Authorization": f"Bearer {TOKEN}"}
ROUTES = [(method.upper(), path) for path, methods in openapi()["paths"].items() for method in methods]
OTHERS = [("GET", "/"), ("GET", "/app.js"), ("POST", "/ipp/print/preview"), ("GET", "/preview/media"), ("OPTIONS", "/api/print")]


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("open"), "--allow-origin", SHOP, "--allow-host", "labels.example.org") as running:
        yield running


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guarded")
    (folder / "token").write_text(f"{TOKEN}\n")
    with Server(folder, "--token-file", folder / "token", "--allow-origin", SHOP) as running:
        yield running


def password_of(server):
    return (server.state / "password").read_text().strip()


def basic(password):
    return {"Authorization": "Basic " + base64.b64encode(f"admin:{password}".encode()).decode()}


def statuses(server, requests, headers):
    return {server.request(method, path, b"x" if method == "POST" else None, headers).status for method, path in requests}


def test_it_listens_on_loopback_alone_and_announces_nothing(server):
    sockets = {os.readlink(path) for path in (f"/proc/{server.process.pid}/fd/{fd}" for fd in os.listdir(f"/proc/{server.process.pid}/fd"))}
    own = [(kind, fields[1]) for kind in ("tcp", "tcp6", "udp", "udp6") if os.path.exists(f"/proc/net/{kind}")
           for fields in map(str.split, open(f"/proc/net/{kind}").readlines()[1:]) if f"socket:[{fields[9]}]" in sockets]  # fmt: skip
    assert own == [("tcp", f"0100007F:{server.port:04X}")]
    assert server.ipp("preview", "Get-Printer-Attributes")[1][0]["printer-dns-sd-name"] == ""


@pytest.mark.parametrize("origin", ["https://other.example.org", "null", f"{SHOP}.other.example", "http://127.0.0.1:1", ""])
def test_a_foreign_origin_gets_403_everywhere(server, origin):
    assert statuses(server, ROUTES + OTHERS, {"Origin": origin, "Content-Type": "application/ipp"}) == {403}
    assert server.get("jobs").json == []


@pytest.mark.parametrize("host", ["other.example.org", "127.0.0.1.example.org", "1a.example", "localhost.example", "a.local", "192.0.2.1", "localhost:x"])
def test_a_foreign_host_is_refused_everywhere(server, host):
    assert statuses(server, ROUTES + OTHERS, {"Host": host, "Origin": f"http://{host}"}) == {403}
    assert server.get("printers", headers={"Host": host}).status == 403


@pytest.mark.parametrize("host", ["127.0.0.1:{}", "localhost:{}", "[::1]:{}", "labels.example.org"])
def test_the_servers_own_names_pass(server, host):
    host = host.format(server.port)
    answer = server.get("printers", headers={"Host": host, "Origin": f"http://{host}"})
    assert answer.json[0]["uri"] == f"ipp://{host}/ipp/print/preview"
    assert "Access-Control-Allow-Origin" not in answer.headers


def test_an_allowed_origin_gets_the_api_and_nothing_else(guarded):
    asked = guarded.request("OPTIONS", "/api/print", headers={"Origin": SHOP, "Access-Control-Request-Method": "POST"})
    assert (asked.status, asked.headers["Access-Control-Allow-Origin"]) == (204, SHOP)
    assert {"Authorization", "Idempotency-Key"} < set(asked.headers["Access-Control-Allow-Headers"].split(", "))
    assert guarded.get("printers", headers={"Origin": SHOP}).status == 401
    assert guarded.get("printers", headers={"Origin": SHOP, **BEARER}).headers["Access-Control-Allow-Origin"] == SHOP
    assert statuses(guarded, OTHERS[:4], {"Origin": SHOP, **BEARER}) == {403}


@pytest.mark.parametrize("header", [None, "Bearer ", "Bearer open", f"Bearer {TOKEN}x", TOKEN])
def test_the_api_and_the_page_need_the_token(guarded, header):
    assert statuses(guarded, ROUTES + OTHERS[:2], {"Authorization": header} if header else {}) == {401}
    assert statuses(guarded, [("GET", "/api/printers"), *OTHERS[:2]], BEARER) == {200}
    assert TOKEN not in guarded.log()


def test_administration_needs_the_password(guarded):
    assert (guarded.state / "password").stat().st_mode & 0o077 == 0
    for headers, status in ({}, 401), (BEARER, 401), (basic(TOKEN), 401), (basic(password_of(guarded)), 200):
        assert statuses(guarded, [("GET", "/preview/media"), ("GET", "/preview/printing")], headers) == {status}
    assert statuses(guarded, [("GET", "/addprinter"), ("GET", "/preview/delete")], basic(password_of(guarded))) == {404}

    def ipp(operation, headers):
        request = b"\2\0\0%c\0\0\0\1\1" % operation
        for tag, name, value in ((0x47, "attributes-charset", "utf-8"), (0x48, "attributes-natural-language", "en"),
                                 (0x45, "printer-uri", guarded.ipp_uri("preview"))):  # fmt: skip
            request += b"%c\0%c%s\0%c%s" % (tag, len(name), name.encode(), len(value), value.encode())
        return guarded.request("POST", "/ipp/print/preview", request + b"\3", {"Content-Type": "application/ipp", **headers})

    pause, resume, set_attributes, cancel_jobs = 0x10, 0x11, 0x13, 0x38
    assert {ipp(operation, {}).status for operation in (pause, resume, set_attributes, cancel_jobs)} == {401}
    for operation, state in (pause, "stopped"), (resume, "idle"):
        assert ipp(operation, basic(password_of(guarded))).status == 200
        assert guarded.get("printers", headers=BEARER).json[0]["state"] == state


def test_ipp_prints_without_the_token_but_cannot_see_the_apis_jobs(guarded):
    hidden = guarded.submit("x", headers=BEARER, title="Private")
    assert guarded.ipp("preview", "Print-Job", "name job-name Public", file="y")[0] == "successful-ok"
    jobs = guarded.ipp("preview", "Get-Jobs", "keyword which-jobs all", "keyword requested-attributes job-name")[1]
    assert jobs == [{"job-name": "Public"}]
    assert guarded.ipp("preview", "Cancel-Job", f"integer job-id {hidden}")[0] == "client-error-not-found"


def test_tls_is_offered_on_the_same_port(guarded):
    assert guarded.ipp("preview", "Get-Printer-Attributes", uri=guarded.ipp_uri("preview", "ipps"))[0] == "successful-ok"
    assert (guarded.state / "tls" / "server.key").stat().st_mode & 0o077 == 0
    context = ssl.create_default_context(cafile=guarded.state / "tls" / "server.crt")
    connection = http.client.HTTPSConnection("localhost", guarded.port, context=context)
    assert guarded.get("printers", headers=BEARER, connection=connection).json[0]["uri"].startswith("ipps://localhost:")


def test_a_body_over_the_limit_gets_413(server):
    assert server.post("check", b"", headers={"Content-Length": str(1 << 40)}).status == 413
    assert server.post("print", bytes((64 << 20) + 1)).status == 413
    assert server.post("preview", (bytes(1 << 20) for _ in range(65))).status == 413
    assert server.post("check", iter([b"[[qr: ", b"chunks]]"])).json["symbols"][0]["data"] == "chunks"


def test_renderings_past_the_limit_get_429_and_a_crash_fails_only_its_own(server):
    """Four requests are kept at their filters, so sixteen more wait and the rest are turned away."""
    endless = "%!PS\n{} loop\n"
    with ThreadPoolExecutor(24) as pool:
        stuck = [pool.submit(server.post, "preview", endless) for _ in range(4)]
        filters = wait_for(lambda: len(found := server.children()) == 4 and found, "four filters")
        rest = [pool.submit(server.post, "check", "x", media="1x1in") for _ in range(18)]
        assert [each.result().status for each in islice(as_completed(rest), 2)] == [429, 429]
        assert server.get("printers").status == 200
        for pid in filters:
            os.kill(pid, signal.SIGKILL)
        assert all(each.result().status == 500 and "crashed" in each.result().json["error"] for each in stuck)
        assert sorted(each.result().status for each in rest) == [200] * 16 + [429] * 2


def test_the_page_takes_nothing_from_outside(server):
    page = server.request("GET", "/")
    assert "default-src 'self'" in page.headers["Content-Security-Policy"]
    assert not re.search(rb'(src|href)="(?!/\w)', page.body)
