"""The heat and cooling that the plant delivers, interval by interval."""

from methodologies.engine.calendar import describe_duration
from methodologies.engine.errors import InputError
from methodologies.engine.flows import CombinedFlow, Flow
from methodologies.engine.inputs import Inputs
from methodologies.engine.properties import MeasuredProperty, Property, derived
from methodologies.engine.quantities import Quantity, Term, equation, if_at_least, literal, operation
from methodologies.engine.units import parse_unit
from methodologies.library.ams_ii_h.of_means import is_dense, of_means
from methodologies.tools.ranges import check_plausible

HEAT, IF97 = "AMS-II.H Table 1, no. 7", "IAPWS-IF97"
SATURATION_TOLERANCE = 5  # kelvin; a gauge that reads this far under saturation still sees steam


def _lookup(name: str, unit: str, *states: Term) -> Term:
    return operation(name, parse_unit(unit), *states)


@equation("h_steam", cite=IF97, unit="kJ/kg")
def steam_enthalpy(pressure: Quantity, temperature: Quantity | None = None) -> Term:
    """Enthalpy of the steam."""
    states = [pressure.on_scale("MPa"), *([] if temperature is None else [temperature.on_scale("degC")])]
    return _lookup("steam_enthalpy", "kJ/kg", *states)


@equation("h_water", cite=IF97, unit="kJ/kg")
def water_enthalpy(temperature: Quantity) -> Term:
    """Enthalpy of the water."""
    return _lookup("water_enthalpy", "kJ/kg", temperature.on_scale("degC"))


@equation("T_sat", cite=IF97, unit="degC")
def saturation_temperature(pressure: Quantity) -> Term:
    """Temperature at which water boils."""
    return _lookup("saturation_temperature", "degC", pressure.on_scale("MPa"))


@equation("k_steam", cite="Steam up to 5 K under saturation is saturated", unit="")
def is_steam(pressure: Quantity, temperature: Quantity) -> Term:
    """1 if it is hot enough to be steam, else 0."""
    lowest_temperature = saturation_temperature(pressure) - literal(SATURATION_TOLERANCE, "K")
    return if_at_least(temperature.on_scale("degC"), lowest_temperature, literal(1), 0)


@equation("Δh_steam", cite=HEAT, unit="kJ/kg")
def heat_of_steam(feed: Quantity, pressure: Quantity, temperature: Quantity | None = None) -> Term:
    """Heat that raises make-up water to steam."""
    rise = steam_enthalpy(pressure, temperature) - water_enthalpy(feed)
    return rise if temperature is None else rise * is_steam(pressure, temperature)


@equation("Δh_cond", cite=HEAT, unit="kJ/kg")
def heat_of_condensate(condensate: Quantity, feed: Quantity, *steam: Quantity) -> Term:
    """Heat that condensate brings back, over that of make-up water."""
    rise = water_enthalpy(condensate) - water_enthalpy(feed)
    return rise * is_steam(*steam) if steam else rise


@equation("h_counted", cite=HEAT, unit="kJ/kg")
def counted_enthalpy(pressure: Quantity, temperature: Quantity) -> Term:
    """Enthalpy of the steam, 0 while it is too cold."""
    return steam_enthalpy(pressure, temperature) * is_steam(pressure, temperature)


@equation("k_cond", cite=HEAT, unit="")
def counts_condensate(_condensate: Quantity, *steam: Quantity) -> Term:
    """1 for condensate while the steam is hot enough, else 0."""
    return is_steam(*steam)


@equation("h_cond", cite=HEAT, unit="kJ/kg")
def counted_condensate(condensate: Quantity, *steam: Quantity) -> Term:
    """Enthalpy of the condensate, 0 while the steam is too cold."""
    return water_enthalpy(condensate) * is_steam(*steam)


def _over_feed(feed: Quantity, enthalpy: Quantity, counted: Quantity | None = None) -> Term:
    return enthalpy - (water_enthalpy(feed) if counted is None else water_enthalpy(feed) * counted)


@equation("Δh_steam", cite=HEAT, unit="kJ/kg")
def mean_heat_of_steam(feed: Quantity, *means: Quantity) -> Term:
    """Mean heat that raises make-up water to steam."""
    return _over_feed(feed, *means)


@equation("Δh_cond", cite=HEAT, unit="kJ/kg")
def mean_heat_of_condensate(feed: Quantity, *means: Quantity) -> Term:
    """Mean heat that condensate brings back, over that of make-up water."""
    return _over_feed(feed, *means)


@equation("Δh_cond", cite=HEAT, unit="kJ/kg")
def heat_of_counted_condensate(condensate: Quantity, feed: Quantity, counted: Quantity) -> Term:
    """Mean heat that condensate brings back, over that of make-up water."""
    return (water_enthalpy(condensate) - water_enthalpy(feed)) * counted


@equation("q", cite="AMS-II.H Eq. 7 and Table 1, no. 7", unit="MJ/t")
def heat_of_fluid(difference: Quantity, heat_capacity: Quantity) -> Term:
    """Heat that each tonne of the fluid carries."""
    return heat_capacity * difference


def heat_delivered(output: Inputs) -> Flow:
    metering = output.choice("metering")
    if metering == "energy":
        return output.flow("S")
    if metering == "fluid":
        check_plausible(output, "cp", "heat-capacity")
        per_tonne = _fluid_heat(output.prop("dT"), output.prop("cp"))
        return output.product(
            output.naming("S_p,i,y", "Heat delivered", HEAT), output.flow("m"), per_tonne, "GJ"
        )
    try:
        return _steam_heat(output)
    except InputError as error:
        if error.place is not None:
            raise
        output.refuse(error.message, "steam_pressure")  # the steam tables do not know whose steam it is


def cooling_delivered(output: Inputs) -> Flow:
    if output.choice("metering") == "energy":
        return output.flow("C")
    water = output.vintage.factor(
        "methodology-default", "water-heat-capacity", "C_pw", "Specific heat capacity"
    )
    per_tonne = _fluid_heat(output.prop("dT"), Property(water))
    return output.product(
        output.naming("C_p,i,y", "Cooling delivered", "AMS-II.H Eq. 7"), output.flow("m"), per_tonne, "MWh"
    )


def _fluid_heat(difference: Property, heat_capacity: Property) -> Property:
    whole = derived(heat_of_fluid, difference, heat_capacity)
    if isinstance(heat_capacity, MeasuredProperty):
        return whole
    return of_means(whole, heat_of_fluid, difference, heat_capacity) if is_dense(whole) else whole


def _steam_rise(feed: Property, steam: list[Property]) -> Property:
    whole = derived(heat_of_steam, feed, *steam)
    if isinstance(feed, MeasuredProperty) or not is_dense(whole):
        return whole
    if len(steam) == 1:
        return of_means(whole, mean_heat_of_steam, feed, derived(steam_enthalpy, *steam))
    return of_means(
        whole, mean_heat_of_steam, feed, derived(counted_enthalpy, *steam), derived(is_steam, *steam)
    )


def _condensate_rise(condensate: Property, feed: Property, steam: list[Property]) -> Property:
    whole = derived(heat_of_condensate, condensate, feed, *steam)
    if isinstance(feed, MeasuredProperty) or not is_dense(whole):
        return whole
    if not steam:
        return of_means(whole, mean_heat_of_condensate, feed, derived(water_enthalpy, condensate))
    counts = derived(counts_condensate, condensate, *steam)
    if isinstance(condensate, MeasuredProperty):
        return of_means(
            whole, mean_heat_of_condensate, feed, derived(counted_condensate, condensate, *steam), counts
        )
    return of_means(whole, heat_of_counted_condensate, condensate, feed, counts)


def _steam_heat(output: Inputs) -> Flow:
    flow, feed = output.flow("steam_flow"), output.prop("feed_temperature")
    steam = [
        output.prop("steam_pressure"),
        *([output.prop("steam_temperature")] if output.given("steam_temperature") else []),
    ]
    raised = output.product(
        output.naming("S_steam,i,y", "Heat in the steam", HEAT),
        flow,
        _steam_rise(feed, steam),
        "GJ",
    )
    if has_temperature := len(steam) > 1:
        _warn_of_cold_steam(output, flow, derived(is_steam, *steam))
    if not output.yes("condensate_returned"):
        return raised
    condensate = output.flow("condensate_flow")
    if condensate.total.exceeds(flow.total):
        output.warn(
            "energy-balance",
            f"More condensate, {condensate.total}, came back than steam went out, {flow.total}.",
            "condensate_flow",
        )
    per_tonne = _condensate_rise(
        output.prop("condensate_temperature"), feed, steam if has_temperature else []
    )
    returned = output.product(
        output.naming("S_cond,i,y", "Heat in the condensate", HEAT), condensate, per_tonne, "GJ"
    )
    return CombinedFlow(output.naming("S_p,i,y", "Heat delivered", HEAT), [raised], [returned])


def _warn_of_cold_steam(output: Inputs, flow: Flow, counts: Property) -> None:
    if isinstance(counts, MeasuredProperty):
        series = counts.series
        is_cold = (series.values == 0) & (flow.amounts(series.starts, series.ends) > 0)
        seconds = int((series.ends - series.starts)[is_cold].sum())
    else:
        seconds = 0 if counts.mean().value == 1 else flow.window.seconds
    if seconds:
        message = (
            f"For {describe_duration(seconds)} the steam reads more than {SATURATION_TOLERANCE} K under "
            "saturation, and earns nothing."
        )
        output.warn(
            "cold-steam",
            f"{message} Check the temperature, and whether the pressure is gauge or absolute.",
            "steam_temperature",
        )
