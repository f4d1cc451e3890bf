"""A made-up methodology that exists only here: it has no migration, form or template."""

from methodologies.engine.conditions import Is
from methodologies.engine.declarations import (
    Choice,
    ComponentKind,
    Form,
    Frequency,
    Methodology,
    Parameter,
    Question,
    Role,
    Scale,
)
from methodologies.engine.emissions import Emissions
from methodologies.engine.quantities import equation, total

_BY_RATIO = Is("basis", "ratio")
STREET = ComponentKind(
    "street",
    "Street",
    "Streets",
    required=True,
    parameters=(
        Parameter(
            "basis",
            "The old lamps' use",
            Form.CHOICE,
            choices=(Choice("double", "Twice as much"), Choice("ratio", "By a ratio")),
        ),
        Parameter("ratio", "Old power over new", symbol="r_i", when=_BY_RATIO),
        Parameter(
            "used",
            "Electricity for the lamps",
            symbol="E_i",
            role=Role.FLOW,
            units=("kWh", "MWh"),
            frequency=Frequency.MONTHLY,
        ),
    ),
)


@equation("EC_old,i", cite="Lamps Eq. 1", unit="MWh")
def old_use(used, ratio):
    """Electricity that the old lamps would have used."""
    return used * ratio


def calculate(vintage):
    factor, baseline, project = vintage.project.value("factor"), [], []
    for street in vintage.required_components("street"):
        ratio = street.value("ratio") if street.choice("basis") == "ratio" else 2
        baseline.append(old_use(street.total("used"), ratio) * factor)
        project.append(street.total("used") * factor)
    return Emissions(
        total("BE_y", "Baseline emissions", baseline, "tCO2e", "Lamps Eq. 2"),
        total("PE_y", "Project emissions", project, "tCO2e", "Lamps Eq. 3"),
        total("LE_y", "Leakage", [], "tCO2e", "Lamps Eq. 4"),
    )


LAMPS = Methodology(
    key="LAMPS",
    version="1",
    title="Efficient street lamps",
    summary="Made up for the tests.",
    scale=Scale.SMALL,
    parameters=(
        Parameter(
            "factor", "Emission factor of the supply", symbol="EF", units=("tCO2/MWh",), gases=("CO2",)
        ),
    ),
    kinds=(STREET,),
    questions=(Question("same_light", "Do the new lamps give as much light?", "Lamps para. 1"),),
    calculate=calculate,
    reductions_cite="Lamps Eq. 5",
)
