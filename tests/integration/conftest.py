import secrets
from contextlib import closing

import httpx
import pytest

import linkwright
from service.settings import Settings
from service.store import schema
from service.store.database import Database
from tests.benches import Bench
from tests.servers import listening, postgres_server, redis_server, worker


@pytest.fixture(autouse=True, scope="session")
def _compiled(compiled):
    pass


@pytest.fixture(scope="session")
def postgres():
    with postgres_server() as new_database:
        yield new_database


@pytest.fixture(scope="session")
def redis_url():
    with redis_server() as url:
        yield url


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.slow)])
def database_url(request, tmp_path):
    """Of an empty database."""
    return f"sqlite:///{tmp_path}/test.db" if request.param == "sqlite" else request.getfixturevalue("postgres")()


@pytest.fixture
def parts(database_url, redis_url):
    """The settings for running the parts apart, on a migrated database and a queue of their own."""
    settings = {"database_url": database_url, "redis_url": redis_url, "queue": secrets.token_hex(4)}
    schema.migrate(Database(Settings(**settings)))
    return settings


@pytest.fixture
def bench(parts):
    with closing(Bench(Settings(**parts))) as bench:
        yield bench


@pytest.fixture(scope="session")
def embedded_url(tmp_path_factory):
    with listening("serve", "--workers", 1, home=tmp_path_factory.mktemp("a home")) as service:
        yield service.url


@pytest.fixture(scope="session")
def team_url(postgres, redis_url):
    settings = {"database_url": postgres(), "redis_url": redis_url}
    schema.migrate(Database(Settings(**settings)))
    with worker(3, **settings), listening("api", **settings) as api:
        yield api.url


@pytest.fixture(params=["embedded", pytest.param("team", marks=pytest.mark.slow)])
def url(request):
    """One worker on the embedded stack, and three on PostgreSQL and Redis."""
    return request.getfixturevalue(f"{request.param}_url")


@pytest.fixture
def client(url):
    with linkwright.Client(url) as client:
        yield client


@pytest.fixture
def http(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=70) as http:
        yield http


@pytest.fixture
def bare():
    """A job's designs as `linkwright.solve` gives them."""
    return lambda job: [design.model_copy(update={"id": None, "job_id": None}) for design in job.designs]
