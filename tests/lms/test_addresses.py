"""The guard alone, with a stubbed resolver: nothing here opens a connection."""

import pytest

from grader.lms.addresses import Guard, origin_of
from grader.lms.errors import CallError

PUBLIC = "93.184.216.34"


def resolving_to(*found, allowed=()):
    return Guard(allowed, lambda host, port: found)


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.1.1", "100.64.0.1"),
        *("0.0.0.0", "224.0.0.1", "255.255.255.255", "192.0.0.9", "198.18.0.1"),
        *("::1", "::", "fe80::1", "fd00::1", "ff02::1", "fec0::1", "2001:db8::1"),
        *("::ffff:10.0.0.1", "::10.0.0.1", "64:ff9b::a00:1", "2002:a00:1::"),
    ],
)
def test_a_name_with_any_private_address_is_refused(address):
    with pytest.raises(CallError, match="not a public address"):
        resolving_to(PUBLIC, address).addresses("https://lms.example/")


@pytest.mark.parametrize("address", [PUBLIC, "2606:4700::1111", f"::ffff:{PUBLIC}"])
def test_public_addresses_pass(address):
    assert resolving_to(address).addresses("https://lms.example/") == (address,)


@pytest.mark.parametrize(
    "url",
    [
        *("http://lms.example/", "ftp://lms.example/", "javascript:alert(1)", "//lms.example", ""),
        *("https://", "https://a@lms.example/", "https://lms.example\\@b.example/", "https://[::1"),
        *("https://lms.example:99999/", "https://lms.example/a b", "https://lms.example/\r\nX:1"),
        *("https://lms%2eexample/", f"https://{'a' * 64}.example/", "https://a.b/" + "x" * 2000),
    ],
)
def test_malformed_and_plain_addresses_are_refused(url):
    with pytest.raises(CallError):
        resolving_to(PUBLIC).addresses(url)


def test_an_allowed_host_may_be_private_and_plain_but_only_on_its_port():
    guard = resolving_to("10.0.0.5", allowed=[" Moodle.campus ", "canvas.campus:3000"])
    assert guard.addresses("http://moodle.campus:81/") == ("10.0.0.5",)
    assert guard.addresses("http://canvas.campus:3000/") == ("10.0.0.5",)
    for url in ("https://canvas.campus/", "https://x.moodle.campus/", "https://moodle.campus.org/"):
        with pytest.raises(CallError, match="PARSEGRADE_ALLOWED_HOSTS"):
            guard.addresses(url)


def test_a_name_that_does_not_resolve_is_worth_another_try():
    with pytest.raises(CallError) as caught:
        resolving_to().addresses("https://lms.example/")
    assert caught.value.temporary


def test_origins_are_written_as_browsers_write_them():
    assert str(origin_of("https://LMS.example:443/a?b")) == "https://lms.example"
    assert str(origin_of("http://[::1]:8000/")) == "http://[::1]:8000"
    assert str(origin_of("https://bücher.example/")) == "https://xn--bcher-kva.example"
