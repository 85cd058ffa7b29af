"""Settings: defaults, then railuse.toml, then RAILUSE_* variables, then flags."""

import os
import re
import tomllib
from collections.abc import Collection, Iterable
from operator import attrgetter
from pathlib import Path
from typing import Annotated, Any

from pydantic import ByteSize, Field, TypeAdapter, ValidationError, ValidationInfo, field_validator
from pydantic_core import to_jsonable_python
from pydantic_settings import (
    BaseSettings,
    InitSettingsSource,
    NoDecode,
    PydanticBaseSettingsSource,
    SettingsConfigDict,
    SettingsError,
)

from railuse.errors import RailuseError
from railuse.settings.capacity import CapacitySettings
from railuse.settings.delays import DelaySettings
from railuse.settings.download import DownloadSettings
from railuse.settings.driving import DrivingSettings
from railuse.settings.feeds import FeedSettings
from railuse.settings.learning import LearningSettings
from railuse.settings.operations import AirflowSettings, CheckSettings
from railuse.settings.storage import Place, StorageSettings
from railuse.settings.trains import MatchingSettings, NetworkSettings, PredictionSettings, WorkingsSettings
from railuse.settings.whatif import WhatifSettings


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="RAILUSE_", env_nested_delimiter="__", frozen=True)

    inbox: Annotated[tuple[Place, ...], NoDecode] = Field(
        (Path("data/inbox"),), description="Input folders, or `s3://BUCKET/PREFIX`"
    )
    lake: Place = Field(Path("data/lake"), description="The lake's folder, or `s3://BUCKET/PREFIX`")
    threads: int | None = Field(None, ge=1, description="Threads for one task; by default, every core")
    memory: str = Field(
        "4GB",
        pattern=r"(?i)^\d+(\.\d+)? ?[MGT]i?B$",
        description="Memory for one command or task. DuckDB spills beyond half of it; the rest is for arrays",
    )

    storage: StorageSettings = StorageSettings()
    feeds: FeedSettings = FeedSettings()
    download: DownloadSettings = DownloadSettings()
    network: NetworkSettings = NetworkSettings()
    matching: MatchingSettings = MatchingSettings()
    prediction: PredictionSettings = PredictionSettings()
    capacity: CapacitySettings = CapacitySettings()
    delays: DelaySettings = DelaySettings()
    whatif: WhatifSettings = WhatifSettings()
    driving: DrivingSettings = DrivingSettings()
    learning: LearningSettings = LearningSettings()
    workings: WorkingsSettings = WorkingsSettings()
    checks: CheckSettings = CheckSettings()
    airflow: AirflowSettings = AirflowSettings()

    @property
    def reports(self) -> Place:
        return self.airflow.reports or self.lake.resolve().parent / "reports"

    @property
    def memory_bytes(self) -> int:
        return TypeAdapter(ByteSize).validate_python(self.memory)

    @property
    def database_memory(self) -> str:
        return f"{self.memory_bytes // 2}B"

    def values(self, paths: Iterable[str]) -> dict[str, Any]:
        """Some settings by their paths, such as `delays.threshold_s`, as plain JSON values."""
        return {path: to_jsonable_python(attrgetter(path)(self)) for path in paths}

    def only(self, paths: Collection[str]) -> "Settings":
        """A copy in which reading any other setting raises AttributeError."""
        sections = {}
        for name in {path.partition(".")[0] for path in paths}:
            section = sections[name] = getattr(self, name).model_copy()
            for unread in [each for each in vars(section) if f"{name}.{each}" not in paths]:
                del vars(section)[unread]
        narrowed = self.model_copy()
        vars(narrowed).clear()
        vars(narrowed).update(sections)
        return narrowed

    @field_validator("inbox", mode="before")
    @classmethod
    def split_like_path(cls, value: Any) -> Any:
        return re.split(f"{os.pathsep}(?!//)", value) if isinstance(value, str) else value

    @field_validator("whatif")
    @classmethod
    def follow_capacity(cls, whatif: WhatifSettings, earlier: ValidationInfo) -> WhatifSettings:
        if "longest_block_m" in whatif.model_fields_set or "capacity" not in earlier.data:
            return whatif
        return whatif.model_copy(update={"longest_block_m": earlier.data["capacity"].longest_block_m})

    @classmethod
    def settings_customise_sources(
        cls,
        settings_cls: type[BaseSettings],
        init_settings: PydanticBaseSettingsSource,
        env_settings: PydanticBaseSettingsSource,
        dotenv_settings: PydanticBaseSettingsSource,
        file_secret_settings: PydanticBaseSettingsSource,
    ) -> tuple[PydanticBaseSettingsSource, ...]:
        return init_settings, env_settings, InitSettingsSource(settings_cls, read_config())


def config_file() -> Path:
    return Path(os.environ.get("RAILUSE_CONFIG") or "railuse.toml")


def read_config() -> dict[str, Any]:
    file = config_file()
    if not file.exists() and not os.environ.get("RAILUSE_CONFIG"):
        return {}
    try:
        raw = file.read_bytes()
        # Windows editors and PowerShell mark their files with a byte-order mark.
        return tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except OSError as error:
        raise RailuseError(f"{file}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        raise RailuseError(f"{file}: byte {error.start} is not UTF-8. Save the file as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise RailuseError(f"{file}: {error}") from None


def load_settings(**flags: Any) -> Settings:
    """Flags that were not given (None or empty) leave the other sources in charge."""
    try:
        return Settings(**{name: value for name, value in flags.items() if value not in (None, [])})
    except ValidationError as error:
        faults = "; ".join(f"{'.'.join(map(str, e['loc']))}: {e['msg']}" for e in error.errors())
        raise RailuseError(f"Bad setting in {config_file()}, RAILUSE_* or a flag. {faults}") from None
    except SettingsError as error:
        raise RailuseError(f"Bad RAILUSE_* variable: {error}") from None
