"""The efficiencies of an element process, by options A to E (paras 32 to 34)."""

from methodologies.engine.calendar import local_time, midnight
from methodologies.engine.case import Constant, Readings
from methodologies.engine.inputs import Inputs
from methodologies.engine.quantities import Quantity, Term, mean
from methodologies.engine.samples import Sample
from methodologies.tools.fuels import Fuel

MONTHS_BEFORE = 6
SAMPLE_CONFIDENCE = 0.95


class Efficiencies:
    """`pair` is that with gas and that of the baseline; None under option D, where they cancel."""

    def __init__(self, process: Inputs, fuel: Fuel) -> None:
        self.process = process
        self.is_sampled = False
        option = process.choice("efficiency_option")
        if option == "D":
            self._check_option_d()
        self.pair = None if option == "D" else (self._measured("eff_project"), self._baseline(option, fuel))
        if self.pair and self.pair[0].exceeds(1):
            message = f"The efficiency with gas is {self.pair[0]}. Only a condensing boiler passes 100 %."
            process.warn("out-of-range", message, "eff_project")

    def _measured(self, key: str) -> Quantity:
        return self.process.watched(key, self.process.prop(key, samples=self._upper_limit).plain_mean())

    def _upper_limit(self, sample: Sample) -> Quantity:
        self.is_sampled = True
        message = (
            "An efficiency is sampled. ACM0009 takes its upper 95 % limit, which for gas credits more than "
            "the mean."
        )
        self.process.warn("sampled-efficiency", message, "eff_project")
        return sample.limit(+1, SAMPLE_CONFIDENCE)

    def _baseline(self, option: str, fuel: Fuel) -> Quantity:
        if option == "B":
            return self._measured("eff_baseline")
        if option == "C":
            return self._before_the_project()
        row = "maximum" if option == "A" else self.process.choice("boiler_class")
        if option == "E" and fuel.group in ("coal", "oil") and not row.endswith(fuel.group):
            self.process.refuse(
                f"{row} does not fit {fuel.name.lower()}. Use new-{fuel.group} or old-{fuel.group}.",
                "boiler_class",
            )
        return self.process.vintage.factor(
            "boiler-efficiency", row, "ε_baseline,i", "Efficiency before the switch"
        )

    def _before_the_project(self) -> Quantity:
        process, vintage = self.process, self.process.vintage
        measurement = process.measurement("eff_baseline")
        measurement.sample_rule = self._upper_limit
        start = vintage.case.crediting_period.start
        readings: list[Term] = []
        months = set()
        if isinstance(measurement.value, Readings):
            series = measurement.series
            before = [i for i in range(len(series)) if series.ends[i] <= midnight(start, vintage.zone)]
            months = {f"{local_time(series.starts[i], vintage.zone):%Y-%m}" for i in before}
            readings = [measurement.reading(i) for i in before or range(len(series))]
            if before and len(before) < len(series):
                process.warn(
                    "option-c", f"Baseline efficiencies from after {start} are left out.", "eff_baseline"
                )
        if len(months) < MONTHS_BEFORE:
            message = (
                f"Option C needs {MONTHS_BEFORE} monthly efficiencies from before {start}, and has "
                f"{len(months)}."
            )
            process.error("option-c", f"{message} Add the rest, or choose another option.", "eff_baseline")
        label = "Efficiency before the switch, mean of the monthly measurements"
        return process.step(
            "ε_baseline,i",
            label,
            mean(readings or [measurement.constant()]),
            "%",
            "ACM0009 para. 33, option C",
        )

    def _check_option_d(self) -> None:
        process = self.process
        for key in ("eff_project", "eff_baseline"):
            if not isinstance(process.measurement(key).value, Constant):
                process.refuse(
                    "Under option D both efficiencies are fixed. Give one figure, not readings.",
                    key,
                    "option-d",
                )
        project, baseline = self._measured("eff_project"), self._measured("eff_baseline")
        if not baseline.exceeds(project):
            return
        found = f"The efficiency with gas, {project}, is below that before the switch, {baseline}"
        if process.vintage.case.methodology.version != "04.0":
            process.refuse(
                f"{found}, so option D may not be used. Choose another efficiency_option.",
                "eff_project",
                "option-d",
            )
        process.warn(
            "option-d",
            f"{found}. Option D then overstates the baseline; version 05.0 forbids it.",
            "eff_project",
        )
