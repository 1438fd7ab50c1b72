"""A short job's time goes mostly to loading libraries, so the programs take none that a job does not use."""

import re

import pytest
from support.programs import BUILD, ppd, run


@pytest.mark.parametrize("program", ["dotpitch", "jobtodotpitch", "rastertodotpitch"])
def test_no_network_or_script_library_is_loaded(program):
    if "--disable-static-cups" in run(BUILD / "config.status", "--config").stdout.decode():
        pytest.skip("this build asked for the shared libcups")
    libraries = run("ldd", BUILD / program).stdout.decode()
    assert "libc.so" in libraries and not re.search("libcups|gnutls|krb5|avahi|mujs|gumbo", libraries)


def test_a_ppd_that_names_addresses_needs_no_network(tmp_path):
    uris = "".join(f'*cups{name}URI: "https://127.0.0.1:1/x"\n' for name in ("Strings", "Privacy", "ChargeInfo"))
    (tmp_path / "uris.ppd").write_text(ppd().read_text() + uris + '*cupsJobPassword: "1111"\n')
    options = "media=4x6in sides=one-sided print-quality=5 job-password=1234 job-password-encryption=sha2-256"
    labels = [run(BUILD / "dotpitch", "render", "--ppd", path, "-o", options, "-", input="[[qr: A]]").stdout
              for path in (tmp_path / "uris.ppd", ppd())]  # fmt: skip
    assert labels[0] == labels[1] != b""
