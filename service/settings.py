"""The service's settings, from `LINKWRIGHT_*` variables."""

import re
from pathlib import Path
from typing import Annotated, Literal, Self

import platformdirs
from pydantic import AfterValidator, BeforeValidator, Field, SecretStr, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from linkwright.errors import InputError
from service.redis_url import parse_redis_url

PREFIX = "LINKWRIGHT_"


def _absolute(path: Path) -> Path:
    return path.expanduser().absolute()


def _redis_url(url: str) -> str:
    parse_redis_url(url)
    return url


def _path_prefix(prefix: str) -> str:
    segments = [segment for segment in prefix.split("/") if segment]
    if not all(re.fullmatch(r"[\w~-][\w.~-]*", segment, re.ASCII) for segment in segments):
        raise ValueError("must be a path such as /linkwright, made of letters, digits and . _ ~ -")
    if segments and segments[0] in ("v1", "page", "docs"):
        raise ValueError(f"must not start with /{segments[0]}, as the service's own paths do")
    return "".join(f"/{segment}" for segment in segments)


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
    path_prefix: Annotated[str, AfterValidator(_path_prefix)] = ""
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
