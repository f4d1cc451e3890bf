"""IAPWS-IF97 in plain formulas: a sheet with a row for each state of water or steam, and one of coefficients."""

from collections.abc import Callable, Sequence

from methodologies.engine import if97_coefficients as if97
from methodologies.engine import steam_tables as tables
from methodologies.engine.if97_coefficients import CRITICAL_KELVIN, CRITICAL_PRESSURE, GAS_CONSTANT
from methodologies.engine.steam_tables import CRITICAL_TEMPERATURE, REGION_3_ABOVE, ZERO_CELSIUS, State
from methodologies.presentation.boxes import Symbol
from methodologies.workbook.sheets import Calculated, Column, Content, Sheet, Styled

STATES, COEFFICIENTS = "Steam tables", "IF97"

_COLUMNS = (
    Column("By IAPWS-IF97", 34),
    Column("Symbol", 10),
    Column("Value", 13, True),
    Column("Unit", 8),
    Column("Pressure (MPa)", 15, True),
    Column("As read (°C)", 13, True),
    Column("Boils at (°C)", 13, True),
    Column("Taken as (°C)", 14, True),
    Column("Region", 8, True),
    Column("First used for", 36),
    Column("T (K)", 11, True, is_printed=False),
    Column("θ", 11, True, is_printed=False),
    Column("Region 3: p / ρc R T", 19, True, is_printed=False),
    *(Column(f"δ, step {n}", 11, True, is_printed=False) for n in range(tables.NEWTON_STEPS + 1)),
)
_VALUE, _PRESSURE, _READ, _BOILS, _TAKEN, _REGION, _USE, _KELVIN, _THETA, _WANTED, _DENSITY = 2, *range(4, 14)
_TERMS = {
    "water": ("Region 1: water", if97.REGION_1),
    "ideal": ("Region 2: steam as an ideal gas", if97.REGION_2_IDEAL),
    "steam": ("Region 2: what real steam adds", if97.REGION_2),
    "dense": ("Region 3: around the critical point", if97.REGION_3),
}


class SteamSheets:
    """Each method gives the address of the figure. Outside the range that the engine accepts, that is #N/A."""

    def __init__(self, add_sheet: Callable[[str, Sequence[Column]], Sheet]) -> None:
        self.states = add_sheet(STATES, _COLUMNS)
        columns = (Column("Name in formulas", 44), *(Column(each, 9, True) for each in "IJ"))
        _write_coefficients(add_sheet(COEFFICIENTS, (*columns, Column("n", 24, True))))

    def saturation_temperature(self, use: str, pressure: Calculated[float]) -> str:
        row = _Row(self.states, "Saturation temperature", "T_sat", "°C", use)
        row.boil_at(pressure)
        return row.finish(row[_BOILS], tables.saturation_temperature(pressure.value))

    def steam_enthalpy(
        self, use: str, pressure: Calculated[float], temperature: Calculated[float] | None = None
    ) -> str:
        label = "Enthalpy of steam" if temperature else "Enthalpy of saturated steam"
        row = _Row(self.states, label, "h_steam", "kJ/kg", use)
        row.boil_at(pressure)
        p, taken, kelvin = row[_PRESSURE], row[_TAKEN], row[_KELVIN]
        if temperature:
            row.put(_READ, temperature.formula, temperature.value)
            hottest = f"IF({p}<{CRITICAL_PRESSURE},MAX({row[_READ]},{row[_BOILS]}),{row[_READ]})"
        else:
            hottest = row[_BOILS]
        read = [temperature.value] if temperature else []
        highest = tables.HIGHEST_PRESSURE if temperature else CRITICAL_PRESSURE
        row.set_state(
            tables.steam_state(pressure.value, *read),
            hottest,
            is_outside=f"OR({p}>{highest},{taken}<0,{taken}>{tables.HIGHEST_TEMPERATURE})",
            region=f"IF({taken}<={REGION_3_ABOVE},IF({p}<{CRITICAL_PRESSURE},2,1),"
            f"IF({p}>bound_1+bound_2*{kelvin}+bound_3*{kelvin}^2,3,2))",
        )
        return row.finish(row.enthalpy(), tables.steam_enthalpy(pressure.value, *read))

    def water_enthalpy(self, use: str, temperature: Calculated[float]) -> str:
        row = _Row(self.states, "Enthalpy of saturated water", "h_water", "kJ/kg", use)
        state, taken = tables.water_state(temperature.value), row[_TAKEN]
        row.put(_READ, temperature.formula, temperature.value)
        row.set_state(
            state,
            row[_READ],
            is_outside=f"OR({taken}<0,{taken}>{CRITICAL_TEMPERATURE})",
            region=f"IF({taken}<={REGION_3_ABOVE},1,3)",
        )
        row.saturate(state)
        return row.finish(row.enthalpy(), tables.water_enthalpy(temperature.value))


class _Row:
    """The next row of the sheet. Indexing it by a column gives that cell's address."""

    def __init__(self, sheet: Sheet, label: str, symbol: str, unit: str, use: str) -> None:
        self._sheet, self._number = sheet, sheet.next_row
        self._cells: dict[int, Content] = {0: label, 1: Symbol(symbol), 3: unit, _USE: Styled(use, "muted")}

    def __getitem__(self, column: int) -> str:
        return self._sheet.cell(self._number, column).address(self._sheet.name)

    def put(self, column: int, formula: str, value: float, places: int | None = None) -> None:
        self._cells[column] = Calculated(formula, value, places)

    def finish(self, formula: str, value: float) -> str:
        self.put(_VALUE, formula, value)
        self._sheet.add_row(*map(self._cells.get, range(len(_COLUMNS))))
        return self._sheet.cell(self._number, _VALUE).address()

    def boil_at(self, pressure: Calculated[float]) -> None:
        """The saturation line, solved for the temperature."""
        p, theta, boils = self[_PRESSURE], self[_THETA], tables.boiling_point(pressure.value)
        e, f, g = (
            f"({square}{p}^0.5+sat_{n}*{p}^0.25+sat_{n + 3})"
            for square, n in (("", 3), ("sat_1*", 4), ("sat_2*", 5))
        )
        self.put(_PRESSURE, pressure.formula, pressure.value)
        self.put(
            _THETA,
            f"IF({p}<{tables.LOWEST_PRESSURE},NA(),IF({p}<{CRITICAL_PRESSURE},{_root(e, f, g, '-')},0))",
            _theta(boils + ZERO_CELSIUS) if pressure.value < CRITICAL_PRESSURE else 0,
        )
        kelvin = f"(sat_10+{theta}-SQRT((sat_10+{theta})^2-4*(sat_9+sat_10*{theta})))/2"
        self.put(_BOILS, f"IF({p}<{CRITICAL_PRESSURE},{kelvin}-{ZERO_CELSIUS},{CRITICAL_TEMPERATURE})", boils)

    def saturate(self, state: State) -> None:
        """The saturation line, solved for the pressure."""
        theta, kelvin = self[_THETA], self[_KELVIN]
        a, b, c = (
            f"({square}{theta}^2+sat_{n}*{theta}+sat_{n + 1})"
            for square, n in (("", 1), ("sat_3*", 4), ("sat_6*", 7))
        )
        self.put(_THETA, f"{kelvin}+sat_9/({kelvin}-sat_10)", _theta(state.kelvin))
        self.put(_PRESSURE, f"({_root(a, b, c, '+')})^4", state.pressure)

    def set_state(self, state: State, temperature: str, *, is_outside: str, region: str) -> None:
        self.put(_TAKEN, temperature, state.temperature)
        self.put(_KELVIN, f"{self[_TAKEN]}+{ZERO_CELSIUS}", state.kelvin)
        self.put(_REGION, f"IF({is_outside},NA(),{region})", state.region, places=0)
        self._solve_density(state)

    def _solve_density(self, state: State) -> None:
        """Region 3 is written in terms of the density, which takes Newton's method to find. Elsewhere, zeros."""
        p, wanted = self[_PRESSURE], self[_WANTED]
        start = (
            f"IF(AND({p}>={CRITICAL_PRESSURE},{self._sum('dense_I', '1')}<{wanted}),"
            f"{tables.DENSE_START},{tables.THIN_START})"
        )
        formulas = [
            f"1000*{p}/({if97.CRITICAL_DENSITY:g}*{GAS_CONSTANT}*{self[_KELVIN]})",
            str(tables.DENSE_START) if state.is_water else start,
            *(
                f"{last}-({self._excess(last)})/{self._sum('dense_I*(dense_I+1)', last)}"
                for last in (self[_DENSITY + n] for n in range(tables.NEWTON_STEPS))
            ),
        ]
        values = [0.0] * len(formulas)
        if state.region == 3:
            values = [tables.reduced_pressure(state), *tables.reduced_densities(state)]
        for column, (formula, value) in enumerate(zip(formulas, values, strict=True), _WANTED):
            self.put(column, f"IF({self[_REGION]}=3,{formula},0)", value)

    def _excess(self, density: str) -> str:
        return f"{density}*{self._sum('dense_I', density)}-{self[_WANTED]}"

    def _sum(self, weights: str, density: str) -> str:
        powers = f"{density}^dense_I*({CRITICAL_KELVIN}/{self[_KELVIN]})^dense_J"
        return f"(dense_log+SUMPRODUCT(dense_n*{weights}*{powers}))"

    def enthalpy(self) -> str:
        p, kelvin, region = self[_PRESSURE], self[_KELVIN], self[_REGION]
        density = self[_DENSITY + tables.NEWTON_STEPS]
        water = f"1386*SUMPRODUCT(water_n*(7.1-{p}/16.53)^water_I*water_J*(1386/{kelvin}-1.222)^(water_J-1))"
        steam = (
            f"540*(SUMPRODUCT(ideal_n*ideal_J*(540/{kelvin})^(ideal_J-1))"
            f"+SUMPRODUCT(steam_n*{p}^steam_I*steam_J*(540/{kelvin}-0.5)^(steam_J-1)))"
        )
        dense = (
            f"IF(ABS({self._excess(density)})<{tables.NEWTON_TOLERANCE:.9f},"
            f"{kelvin}*{self._sum('(dense_I+dense_J)', density)},NA())"
        )
        return f"{GAS_CONSTANT}*IF({region}=1,{water},IF({region}=2,{steam},{dense}))"


def _root(square: str, linear: str, constant: str, sign: str) -> str:
    return f"2*{constant}/(-{linear}{sign}SQRT({linear}^2-4*{square}*{constant}))"


def _theta(kelvin: float) -> float:
    return kelvin + if97.SATURATION[8] / (kelvin - if97.SATURATION[9])


def _write_coefficients(sheet: Sheet) -> None:
    def add_single(name: str, figure: float) -> None:
        row = sheet.add_row(name, None, None, Styled(figure, "coefficient"))
        sheet.name_cells(name, 3, row, row)

    for prefix, (title, terms) in _TERMS.items():
        sheet.add_band(title)
        names = [f"{prefix}_{letter}" for letter in "IJn"]
        rows = [
            sheet.add_row(None if number else ", ".join(names), i, j, Styled(n, "coefficient"))
            for number, (i, j, n) in enumerate(terms)
        ]
        for column, name in enumerate(names, 1):
            sheet.name_cells(name, column, rows[0], rows[-1])
    add_single("dense_log", if97.REGION_3_LOGARITHM)
    for prefix, title, figures in (
        ("sat", "Region 4: the saturation line", if97.SATURATION),
        ("bound", "The boundary between regions 2 and 3", if97.BOUNDARY),
    ):
        sheet.add_band(title)
        for number, figure in enumerate(figures, 1):
            add_single(f"{prefix}_{number}", figure)
