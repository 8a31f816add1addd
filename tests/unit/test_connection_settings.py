"""URLs and proxy variables, by parsing alone. Nothing here connects or looks up a name."""

import os
import sqlite3
import ssl
import sys

import httpx
import pytest
from psycopg.conninfo import conninfo_to_dict

from linkwright import Client, InputError, ServiceError
from linkwright.client.environment import proxy_for
from service.broker import Broker
from service.settings import Settings
from service.store.database import Database

SERVICE, PROXY = "https://linkages.example", "http://proxy.example:3128"


@pytest.fixture(autouse=True)
def variables(monkeypatch):
    """Sets variables, in an environment that has none of its own for these things."""
    for name in list(os.environ):
        if name.upper().endswith("_PROXY") or name.startswith(("SSL_CERT_", "LINKWRIGHT_")):
            monkeypatch.delenv(name)
    return lambda **given: [monkeypatch.setenv(name, str(value)) for name, value in given.items()]


@pytest.mark.parametrize(
    "password", ["sesame/tahini", "sesame@tahini/halva", "sesame@tahini?halva", "sesame@tahini?halva=1", "1234/tahini"]
)
@pytest.mark.parametrize("form", ["redis://:{}@broker/0", "rediss://me:{}@broker", "unix://:{}@/run/redis.sock"])
def test_a_redis_password_that_breaks_the_url_is_not_quoted(variables, form, password):
    variables(LINKWRIGHT_REDIS_URL=form.format(password))
    with pytest.raises(InputError, match=r"LINKWRIGHT_REDIS_URL: .* Percent-encode") as refusal:
        Broker(Settings.load())
    assert not any(part in str(refusal.value) for part in ("sesame", "tahini", "halva", "1234"))


@pytest.mark.parametrize("password", ["sesame@tahini", "sesame@tahini/halva", "sesame@tahini?halva", "sesame@a:tahini"])
def test_a_database_password_that_breaks_the_url_is_not_quoted(password):
    with pytest.raises(InputError, match=r"LINKWRIGHT_DATABASE_URL: .* Percent-encode") as refusal:
        Database(Settings(database_url=f"postgresql://me:{password}@db/linkwright"))
    assert not any(part in str(refusal.value) for part in ("sesame", "tahini", "halva"))


@pytest.mark.parametrize(
    ("url", "user", "password"),
    [
        ("postgresql://me:a%40b/c@db/linkwright", "me", "a@b/c"),
        ("postgres://me@server:secret@db/linkwright?application_name=api@one", "me@server", "secret"),
    ],
)
def test_an_at_sign_is_allowed_where_it_is_not_ambiguous(url, user, password):
    parsed = Database(Settings(database_url=url)).url
    assert (parsed.username, parsed.password, parsed.host) == (user, password, "db")


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://me:se%2Csame@one:5432,two:5433/linkwright?target_session_attrs=read-write",
        "postgres://me@one,[2001:db8::1]:6432/linkwright",
        "postgresql://one,two/linkwright?port=6432,6433",
        "postgresql://me@%2Frun%2Fpostgresql/linkwright",
        "postgresql://%2Fvar%2Fmy%20sockets:5433/linkwright?user=me",
    ],
)
def test_lists_of_hosts_and_folders_of_sockets_are_read_as_libpq_reads_them(url):
    database, expected = Database(Settings(database_url=url)), conninfo_to_dict(url)
    given = database.engine.dialect.create_connect_args(database.url)[1]
    assert {name: given[name] for name in expected} == expected
    assert expected["host"] in str(database)
    assert "same" not in str(database)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("redis://broker?protocol=3", "has an option that cannot be used. redis:// takes db, "),
        ("redis://broker?ssl_cert_reqs=required", "has an option that cannot be used"),
        ("unix:///run/redis.sock?socket_keepalive=true", "has an option that cannot be used"),
        ("redis://broker/three", "db: "),
        ("redis://broker?socket_timeout=soon", "socket_timeout: "),
        ("rediss://broker?ssl_cert_reqs=maybe", "must be required, optional or none"),
        ("rediss://broker?ssl_ca_certs=/absent.pem", "ssl_ca_certs: "),
        ("redis://one;redis://two", "is not of the form"),
        ("redis://one,two", "is not of the form"),
        ("unix://run/redis.sock", "is not of the form"),
        ("sentinel://broker", "must start with"),
    ],
)
def test_a_redis_url_that_cannot_be_honoured_is_refused_at_the_start(variables, url, cause):
    variables(LINKWRIGHT_REDIS_URL=url)
    with pytest.raises(InputError, match=f"LINKWRIGHT_REDIS_URL: .*{cause}"):
        Settings.load()


@pytest.mark.parametrize(("option", "mode"), [("", ssl.CERT_REQUIRED), ("?ssl_cert_reqs=CERT_NONE", ssl.CERT_NONE)])
def test_both_libraries_get_the_same_address_and_check_certificates_alike(option, mode):
    broker = Broker(Settings(redis_url=f"valkeys://me:a@b;c@[2001:db8::1]:6380/2{option}"))
    ours, celerys = broker.redis.connection_pool.connection_kwargs, broker.celery.connection_for_write()
    expected = ["me", "a@b;c", "2001:db8::1", 6380, mode]
    assert [ours[name] for name in ("username", "password", "host", "port", "ssl_cert_reqs")] == expected
    assert [celerys.userid, celerys.password, celerys.hostname, celerys.port, celerys.ssl["ssl_cert_reqs"]] == expected


def test_a_sqlite_without_returning_is_refused_at_the_start(monkeypatch, tmp_path):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    with pytest.raises(ServiceError, match=r"has SQLite 3\.34\.1, and linkwright needs 3\.35"):
        Database(Settings(home=tmp_path))


@pytest.mark.parametrize("prefix", ["https://linkages.example/a", "/a b", "/a/../b", "/v1"])
def test_a_path_prefix_that_cannot_work_is_refused(variables, prefix):
    variables(LINKWRIGHT_PATH_PREFIX=prefix)
    with pytest.raises(InputError, match="LINKWRIGHT_PATH_PREFIX: must"):
        Settings.load()


@pytest.mark.parametrize(
    ("url", "no_proxy", "is_direct"),
    [
        (SERVICE, "fd00::/8, [::1], 10.0.0.0/8, <local>, a:b:c", False),
        (SERVICE, "fd00::/8,.example", True),
        (SERVICE, "*.example", True),
        (SERVICE, "kages.example", False),
        (SERVICE, "linkages.example:443", True),
        (SERVICE, "linkages.example:8000", False),
        (SERVICE, "*", True),
        ("http://[fd00::7]:8000", "fd00::/8", True),
        ("http://[2001:db8::7]:8000", "fd00::/8", False),
        ("http://192.0.2.7", "192.0.2.0/24", True),
        ("http://localhost:8000", "", True),
        ("http://[::1]:8000", "", True),
    ],
)
def test_no_proxy_takes_domains_ports_and_ranges(variables, url, no_proxy, is_direct):
    variables(ALL_PROXY=PROXY, NO_PROXY=no_proxy)
    Client(url).close()
    proxy = proxy_for(httpx.URL(url))
    assert (proxy and proxy.url) == (None if is_direct else PROXY)


def test_a_socks_proxy_without_its_package_matters_only_if_it_would_be_used(variables, monkeypatch):
    monkeypatch.setitem(sys.modules, "socksio", None)
    variables(ALL_PROXY="socks5://proxy.example:1080")
    with pytest.raises(InputError, match=r"ALL_PROXY: a SOCKS proxy .* or add linkages\.example to NO_PROXY"):
        Client(SERVICE)
    variables(HTTPS_PROXY=PROXY)
    Client(SERVICE).close()


@pytest.mark.parametrize("proxy", ["socks4://me:sesame@proxy.example", "http://me:sesame/tahini@proxy.example"])
def test_a_malformed_proxy_is_named_and_not_quoted(variables, proxy):
    variables(HTTPS_PROXY=proxy)
    with pytest.raises(InputError, match="HTTPS_PROXY: expected a URL") as refusal:
        Client(SERVICE)
    assert "sesame" not in str(refusal.value)


@pytest.mark.parametrize("url", ["https://me:sesame/tahini@linkages.example", "me:sesame@linkages.example"])
def test_a_password_in_the_services_url_is_not_quoted(url):
    with pytest.raises(InputError, match="Percent-encode") as refusal:
        Client(url)
    assert "sesame" not in str(refusal.value)


@pytest.mark.parametrize(("text", "cause"), [(None, "No such file"), ("words", "it holds no certificates")])
def test_a_bad_file_of_authorities_is_named_if_it_is_needed(variables, tmp_path, text, cause):
    if text:
        (tmp_path / "authorities.pem").write_text(text)
    variables(SSL_CERT_FILE=tmp_path / "authorities.pem")
    with pytest.raises(InputError, match=rf"SSL_CERT_FILE: cannot use .*authorities\.pem: {cause}"):
        Client(SERVICE)
    Client("http://linkages.example").close()
