"""What the product is measured against: a spreadsheet, and a table with a row for each reading."""

import csv
import shutil
from collections.abc import Callable

import polars as pl
import psycopg
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from benchmarks import large_project as large
from benchmarks.measuring import Process, require_agreement, run_process, timed


def spreadsheet(project: large.LargeProject) -> Callable[[], Process]:
    """Gives an action in which headless LibreOffice opens the readings and recalculates their SUMIFs."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if program is None:
        raise SystemExit("The benchmarks need LibreOffice on the PATH.")
    path = project.folder / "spreadsheet.xlsx"
    _write_workbook(project, str(path))
    profile = f"-env:UserInstallation={(project.folder / 'libreoffice').as_uri()}"

    def recalculate() -> Process:
        process = run_process(
            [program, profile, "--headless", "--convert-to", "csv", "--outdir", project.folder, path]
        )
        with path.with_suffix(".csv").open() as file:
            require_agreement(
                [float(row[-1]) for row in csv.reader(file)], project.reductions, "The spreadsheet"
            )
        return process

    recalculate()  # its first start makes a profile, which is not counted
    return recalculate


def _write_workbook(project: large.LargeProject, path: str) -> None:
    last = project.table.height
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as workbook:
        summary, readings = workbook.add_worksheet("Summary"), workbook.add_worksheet("Readings")
        for number, (time, *gas) in enumerate(project.table.iter_rows()):
            readings.write_row(number, 0, [time, time.year, *gas])
        columns = [xl_col_to_name(2 + number) for number in range(len(large.BOILERS))]
        for number, year in enumerate(large.YEARS, 1):
            formulas = [f"=SUMIF(Readings!B1:B{last},A{number},Readings!{c}1:{c}{last})" for c in columns]
            factor = (
                f"{large.NCV}*({large.EFFICIENCY}/{large.OLD_EFFICIENCY}*{large.OIL_CO2}-{large.GAS_CO2})"
            )
            formulas.append(f"=SUM(B{number}:{xl_col_to_name(len(columns))}{number})*{factor}")
            summary.write(number - 1, 0, year)
            for column, formula in enumerate(formulas, 1):
                summary.write_formula(number - 1, column, formula, None, "")  # with no stored value


def bare_copy(project: large.LargeProject, database_url: str) -> Callable[[], float]:
    """Gives an action that COPYs ready-made rows into an empty indexed table, commits, and says how long it took."""
    numbered = project.table.rename({large.column_of(b): str(n) for n, b in enumerate(large.BOILERS)})
    rows = (
        numbered.unpivot(index="Time")
        .select(pl.col("variable"), "Time", "value")
        .write_csv(include_header=False)
        .encode()
    )

    def copy() -> float:
        with psycopg.connect(database_url, autocommit=True) as connection:
            connection.execute(
                "CREATE TABLE reading (series int, start timestamptz, value float8, PRIMARY KEY (series, "
                "start))"
            )

            def load() -> None:
                with connection.cursor().copy("COPY reading FROM STDIN (FORMAT csv)") as sink:
                    sink.write(rows)

            seconds = timed(load)
            (count,) = connection.execute("SELECT count(*) FROM reading").fetchone() or (0,)
            connection.execute("DROP TABLE reading")
        require_agreement([count], [project.readings], "COPY")
        return seconds

    return copy
