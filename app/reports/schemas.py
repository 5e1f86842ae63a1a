"""What the API shows of the carriers' report."""

from datetime import date

from pydantic import ConfigDict, Field

from app.core.bodies import View


class CarrierShare(View):
    """One carrier's orders in the published plans, and its share of them."""

    carrier: str | None = Field(description="Null for the orders that have no carrier.")
    cost: float = Field(description="Its share of the plans' cost, to the cent.")
    orders: int = Field(description="Those that the plans serve. A carried one counts each time.")
    size: dict[str, float] = Field(description="Of those orders, in each unit.")
    done: int = Field(description="Orders whose every part is done.")
    failed: int = Field(description="Orders that have failed, wholly or in a part.")
    unmarked: int = Field(description="Orders that the plans serve, with no outcome yet.")
    unserved: int = Field(description="Orders that the plans leave out. They cost nothing.")
    km: float = Field(description="Its share of all vehicles' distance.")
    co2_kg: float = Field(description="Its share of their CO2.")


class CarrierReport(View):
    """Who pays what, for the plans that are in force on a range of days."""

    model_config = ConfigDict(serialize_by_alias=True)

    first_day: date = Field(serialization_alias="from", description="The first day.")
    last_day: date = Field(serialization_alias="to", description="The last day, which counts too.")
    days: int = Field(description="How many of the days have a published plan.")
    rule: str = Field(description="How the cost is shared.")
    cost: float = Field(description="The sum of `items`. For a dispatcher, the plans' whole cost.")
    items: list[CarrierShare] = Field(description="By carrier. A carrier's key sees its own.")
