"""Every way to install, each ending in a label printed through a private cupsd. `./dev packages` runs these.

Each builds the committed project afresh, so they are too slow for `make check`.
"""

import os
import shutil
import subprocess

import pytest
from support.cupsd import Cupsd, Printer, Queue, cups_directory
from support.labels import parse_png
from support.oracles import draw_zpl, texts
from support.programs import SOURCE, run
from support.server import Server

PACKAGES = SOURCE / "build-packages"
JOBS = f"-j{os.cpu_count()}"


def shell(command, directory):
    subprocess.run(command, shell=True, cwd=directory, check=True)


def clone(directory):
    run("git", "clone", "--quiet", SOURCE.as_uri(), directory)
    return directory


def files_under(root):
    return {path for path in root.rglob("*") if not path.is_dir()}


def assert_works(root, prefix, tmp_path):
    """The tree under `root` is a whole driver, command and library."""
    programs, data = (root / cups_directory(which).relative_to("/") for which in ("serverbin", "datadir"))
    command = root / prefix / "bin" / "dotpitch"
    models = [line.split()[0] for line in run(command, "models").stdout.decode().splitlines()]
    assert len(models) >= 35

    with Cupsd((programs / "filter").iterdir(), (data / "mime").iterdir(), data / "model") as server:
        listed = {line.split()[0] for line in server.run("lpinfo", "-m").stdout.decode().splitlines()}
        assert {f"dotpitch/{model}.ppd" for model in models} <= listed
        queue = Queue(server, "labels", Printer())
        server.run("lpadmin", "-p", "labels", "-E", "-v", queue.printer.uri, "-m", "dotpitch/zebra-zd421-203.ppd")
        assert texts(*draw_zpl(queue.print("[[aztec: ORDER-1042]]").output)) == ["ORDER-1042"]

    with Server(tmp_path, program=command) as served:
        job = served.print("[[aztec: ORDER-1042]]")
        assert texts(parse_png(served.get("label", id=job["id"]).body)) == ["ORDER-1042"]

    (pc,) = root.rglob("dotpitch.pc")
    env = {"PKG_CONFIG_PATH": str(pc.parent), "PKG_CONFIG_SYSROOT_DIR": str(root), "LD_LIBRARY_PATH": str(pc.parents[1])}
    flags = run("pkg-config", "--cflags", "--libs", "dotpitch", env=env).stdout.decode().split()
    run("cc", "-o", tmp_path / "program", SOURCE / "tests" / "install" / "uses_library.c", *flags)
    assert run(tmp_path / "program", env=env).stdout == run(command, "encode", "aztec: ORDER-1042").stdout != b""
    assert b"mupdf" not in (programs / "filter" / "rastertodotpitch").read_bytes().lower()


@pytest.mark.parametrize("origin, flags", [("clone", "--disable-static-cups"), ("tarball", "")])
def test_make_install(origin, flags, tmp_path):
    source, root = clone(tmp_path / "clone"), tmp_path / "root"
    shell("autoreconf --install", source)
    if origin == "tarball":
        shell("./configure --quiet && make dist && tar -xf dotpitch-*.tar.gz -C ..", source)
        shutil.rmtree(source)
        (source,) = tmp_path.glob("dotpitch-*")
    shell(f"./configure --quiet {flags} CFLAGS=-O0 && make {JOBS} && make install DESTDIR={root}", source)
    assert b"libcups.so" in run("ldd", source / "jobtodotpitch").stdout

    shutil.copytree(root, tmp_path / "undone", symlinks=True)
    shell(f"make uninstall DESTDIR={tmp_path / 'undone'}", source)
    assert files_under(tmp_path / "undone") == set()
    shutil.rmtree(source)
    assert_works(root, "usr/local", tmp_path)


def test_the_driver_builds_without_the_server(tmp_path):
    source = clone(tmp_path / "clone")
    shell(f"autoreconf --install && ./configure --quiet --without-server CFLAGS=-O0 && make {JOBS}", source)
    assert "dotpitch-server" in run(source / "dotpitch", "serve", status=1).stderr
    run(source / "dotpitch", "check", "-", input="[[qr: A]]")


def test_debian_packages(tmp_path):
    shutil.rmtree(PACKAGES, ignore_errors=True)
    source = clone(PACKAGES / "source")
    shell("dpkg-buildpackage --no-sign --build=binary", source)
    shutil.rmtree(source)
    shell("lintian --fail-on error,warning *.deb", PACKAGES)
    for name in "printer-driver-dotpitch", "libdotpitch1", "libdotpitch-dev":
        run("dpkg-deb", "--extract", *PACKAGES.glob(f"{name}_*.deb"), tmp_path / "root")
    assert b"pappl" not in run("dpkg-deb", "--field", *PACKAGES.glob("printer-driver-dotpitch_*.deb"), "Depends").stdout
    assert "dotpitch-server" in run(tmp_path / "root/usr/bin/dotpitch", "serve", status=1).stderr
    run("dpkg-deb", "--extract", *PACKAGES.glob("dotpitch-server_*.deb"), tmp_path / "root")
    (unit,) = (tmp_path / "root").rglob("system/dotpitch-server.service")
    run("systemd-analyze", "security", "--offline=true", "--threshold=25", unit)
    assert sum(path.lstat().st_size for path in files_under(tmp_path / "root")) < 50e6
    assert_works(tmp_path / "root", "usr", tmp_path)
