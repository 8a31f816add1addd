"""The service's settings, from `LINKWRIGHT_*` variables."""

from pathlib import Path
from typing import Annotated, Literal, Self

import platformdirs
from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from linkwright.errors import InputError

PREFIX = "LINKWRIGHT_"


def _absolute(path: Path) -> Path:
    return path.expanduser().absolute()


def _redis_url(url: str) -> str:
    scheme, _, rest = url.partition("://")
    scheme = {"valkey": "redis", "valkeys": "rediss", "redis+socket": "unix"}.get(scheme, scheme)
    if scheme not in ("redis", "rediss", "unix") or not rest:
        raise ValueError("must start with redis://, rediss:// or unix://")
    return f"{scheme}://{rest}"


class Variables(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True)

    @classmethod
    def load(cls) -> Self:
        try:
            return cls()
        except ValidationError as error:
            faults = (f"{PREFIX}{str(fault['loc'][0]).upper()}: {fault['msg']}" for fault in error.errors())
            raise InputError("\n".join(faults).replace("Value error, ", "")) from None


class Settings(Variables):
    home: Annotated[Path, AfterValidator(_absolute)] = platformdirs.user_data_path("linkwright")
    url: str | None = None
    database_url: str | None = Field(None, repr=False)
    redis_url: Annotated[str, AfterValidator(_redis_url)] | None = Field(None, repr=False)
    queue: Annotated[str, Field(pattern=r"^[\w.-]+$")] = "linkwright"
    api_keys: SecretStr = SecretStr("")
    lease_s: Annotated[float, Field(ge=1, le=86_400)] = 15
    log_format: Annotated[Literal["json", "text"], BeforeValidator(str.lower)] | None = None
    log_level: Annotated[Literal["debug", "info", "warning", "error"], BeforeValidator(str.lower)] = "info"

    @property
    def keys(self) -> list[str]:
        return [key for key in map(str.strip, self.api_keys.get_secret_value().split(",")) if key]

    def for_workers(self) -> dict[str, str]:
        """The variables that give a worker process the same database and queue."""
        names = ("home", "database_url", "redis_url", "queue", "lease_s", "log_format", "log_level")
        return {PREFIX + name.upper(): str(getattr(self, name) or "") for name in names}
