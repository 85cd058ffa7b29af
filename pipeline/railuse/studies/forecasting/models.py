"""A trained model as one JSON file in the lake: its days, features, version, scores and weights."""

import hashlib
import re
from collections.abc import Sequence
from datetime import date
from importlib.metadata import version
from typing import ClassVar, TypeVar

from pydantic import BaseModel, Field, ValidationError

from railuse.errors import RailuseError
from railuse.lake.store import Lake

NAME = re.compile(r"(\d{4}-\d\d-\d\d)_(\d{4}-\d\d-\d\d)\.v(\d+)\.json")


class Score(BaseModel):
    model: str
    horizon: int | None
    measure: str
    cases: int
    value: float | None
    low: float | None
    high: float | None


class Model(BaseModel):
    task: ClassVar[str]

    version: int = 1  # raise a task's own when a feature changes its meaning or a network its shape
    railuse: str = Field(default_factory=lambda: version("railuse"))
    days: list[date]
    validation_days: list[date]  # the last of `days`
    seed: int
    features: list[str]
    scores: list[Score] = []  # on the validation days
    checksum: str = ""  # LightGBM can end the process if it is handed damaged trees

    @property
    def key(self) -> str:
        return f"models/{self.task}/{self.days[0]}_{self.days[-1]}.v{self.version}.json"

    def digest(self) -> str:
        return hashlib.sha256(self.model_dump_json(exclude={"checksum"}).encode()).hexdigest()

    def check_features(self, features: Sequence[str]) -> None:
        if list(features) != self.features:
            raise RailuseError(
                f"{self.key}: this model has other features. Train it again with `railuse learn`."
            )


class LatenessModel(Model):
    task = "lateness"

    chosen: str = "trees"
    history_days: int
    constant_s: float
    whole_minutes: bool = False  # forecasts are put on the minute, as the reports are
    widen_s: list[float]  # what each horizon's interval needed at both ends, to cover its share
    trees: dict[str, str]  # low, middle and high, in LightGBM's text format


class KeptNetwork(BaseModel):
    summed: bool
    centre: list[float]
    scale: list[float]
    weights: list[list[float]] = []


class KnockOnFit(BaseModel):
    """Every model for one set of inputs."""

    chosen: str = ""
    mean: float
    line: tuple[float, float]  # slope and intercept
    trees: str
    networks: dict[str, KeptNetwork]


class KnockOnModel(Model):
    task = "knock_on"

    version: int = 2
    fits: dict[str, KnockOnFit]


Kind = TypeVar("Kind", bound=Model)


def keep_model(lake: Lake, model: Model) -> None:
    """One write, so a model appears whole or not at all. Training on the same days again replaces it."""
    text = model.model_copy(update={"checksum": model.digest()}).model_dump_json()
    lake.storage.write(model.key, text + "\n")


def kept_models(lake: Lake, kind: type[Model]) -> list[re.Match[str]]:
    """The latest to end comes last, and of those the longest."""
    found = filter(None, map(NAME.fullmatch, lake.storage.names(f"models/{kind.task}")))
    return sorted(sorted(found, key=lambda name: name[1], reverse=True), key=lambda name: name[2])


def is_current(name: re.Match[str], kind: type[Model]) -> bool:
    return int(name[3]) == kind.model_fields["version"].default


def model_before(lake: Lake, kind: type[Kind], day: date) -> Kind | None:
    """The latest that this release can use, of those that saw nothing of `day` or later."""
    usable = [name[0] for name in kept_models(lake, kind) if name[2] < str(day) and is_current(name, kind)]
    if not usable:
        return None
    key = f"models/{kind.task}/{usable[-1]}"
    try:
        model = kind.model_validate_json(lake.storage.read(key) or b"")
    except ValidationError as error:
        first = error.errors()[0]
        fault = ": ".join([*map(str, first["loc"][:1]), first["msg"]])
    else:
        if model.checksum == model.digest() and model.key == key:
            return model
        fault = "it was changed or renamed after training"
    raise RailuseError(f"{lake.root / key}: not a usable model ({fault}). Delete it, or run `railuse learn`.")


def no_model(lake: Lake, kind: type[Model], day: date) -> str:
    kept = [
        f"{name[1]} to {name[2]}" + " (by another release)" * (not is_current(name, kind))
        for name in kept_models(lake, kind)
    ]
    has = f" The lake has {', '.join(kept[:3])}{' and others' * (len(kept) > 3)}." if kept else ""
    return f"No {kind.task.replace('_', '-')} model was trained only on days before {day}.{has}"
