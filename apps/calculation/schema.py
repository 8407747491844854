"""The base of every calculator's input and result."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

WaterC = Annotated[float, Field(ge=0, le=200)]
AmbientC = Annotated[float, Field(ge=-70, le=60)]
Day = Annotated[date, Field(ge=date(1900, 1, 1), le=date(2200, 1, 1))]
Amount = Annotated[Decimal, Field(ge=-(10**12), le=10**12)]
Money = Annotated[Amount, Field(decimal_places=2)]
Percent = Annotated[Decimal, Field(ge=0, le=100)]


class Schema(BaseModel):
    """Unknown fields are refused: a misspelt one would otherwise leave a default in force."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)

    @model_validator(mode="after")
    def _check(self) -> Self:
        self.check()
        return self

    def check(self) -> None:
        """Raise ValueError where the fields contradict each other."""
