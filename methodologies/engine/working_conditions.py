"""Gas measured at its working pressure and temperature, brought to norm conditions."""

from methodologies.engine.quantities import Quantity, Term, by_rule, equation

NORM_PRESSURE = by_rule("p_norm", "Norm pressure", 101.325, "kPa", "Definition of norm conditions")
NORM_TEMPERATURE = by_rule("T_norm", "Norm temperature", 273.15, "K", "Definition of norm conditions")


@equation("f_norm", cite="Gas law", unit="Nm3/m3")
def norm_volume_factor(
    pressure: Quantity, temperature: Quantity, compressibility: Quantity | None = None
) -> Term:
    """Volume at norm conditions for each volume metered."""
    ideal = pressure.on_scale("kPa") / NORM_PRESSURE * NORM_TEMPERATURE / temperature.on_scale("K")
    return ideal if compressibility is None else ideal / compressibility
