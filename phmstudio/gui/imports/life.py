"""Fits life data, and puts the chosen fit into a value."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QLabel, QProgressBar, QTabWidget, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.applying import distribution_of, require_a_real_day, source_note
from phmstudio.fitting.every_part import Use, fit_each, with_each
from phmstudio.fitting.fits import TITLES, USUAL_BOUNDS, fit_all
from phmstudio.fitting.keeping import with_fit_kept
from phmstudio.fitting.life_data import LIFE_MEANINGS, read_records
from phmstudio.fitting.records.statuses import IGNORE_UPKEEP
from phmstudio.fitting.records.stays import Findings, Options
from phmstudio.fitting.starting_ages import matching_assets, still_running, with_starting_ages
from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, button, column, holding, row
from phmstudio.gui.editors.base import heading
from phmstudio.gui.imports.dialog import ImportDialog
from phmstudio.gui.imports.reading import Reading, Work
from phmstudio.gui.imports.reasons import Reasons
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import ChartView
from phmstudio.gui.project.document import Document
from phmstudio.model.data.paths import spec_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.faults import Fault, Path
from phmstudio.model.fields import POSITIVE, Form, Limits, Spec, Unit, specs
from phmstudio.model.project import FailureMode
from phmstudio.present.fits import ages_table, fits_summary, fits_table, lives_sentence, parts_table, probability_plot
from phmstudio.present.formats import counted, rounded

_ADVICE = "Choose or paste a table of ages, of dates or meter readings, of work orders, or of warranty returns."
_EVERY_PART = "\0"  # no part has this name
_AGES = "Start the fleet at the running units' ages"
_MOST_AGES = 20_000
_SHAPE = Spec("Fixed shape", "For a Weibull whose shape is known.", Form.NUMBER, limits=POSITIVE, blank="fit it")
_BOUNDS = Spec("Confidence", "Of the bounds.", Form.NUMBER, Unit.SHARE, Limits(0.5, 0.9999))
_OWN_UNITS = {Unit.HOURS: "hours", Unit.OPERATING_HOURS: "hours", Unit.DAYS: "days"}


class LifeDialog(ImportDialog):
    """With no `place`, the user picks a failure mode."""

    topic = "data#life-data"

    def __init__(self, parent: QWidget, document: Document, place: Path = ()) -> None:
        super().__init__(parent, document, "Fit from data", _ADVICE, LIFE_MEANINGS)
        project = document.project
        lives = [
            (
                ("components", component.id, "failure_modes", str(at), "time_to_failure"),
                f"{component.name} › {mode.name}",
            )
            for component in project.components
            for at, mode in enumerate(component.failure_modes)
        ]
        self._spec = (
            spec_at(edits.with_default_stated(project, place), place)
            if place
            else specs(FailureMode)["time_to_failure"]
        )
        self._fixed_place = bool(place)
        self._one_means = self.options.add_choice(
            "one_means", "1 or true is", [("", "Guess"), ("failure", "A failure"), ("suspension", "A suspension")]
        )
        self._words = {
            "failure": self.options.add_text("failure_words", "Failure words", "Leak; Seized"),
            "suspension": self.options.add_text("suspension_words", "Suspension words", "Overhaul; Cannibalised"),
        }
        self.form.addRow(heading("Fit"))
        self._mode = self.options.add_choice("mode", "Failures of")
        self.options.add_number("shape", _SHAPE)
        self.options.add_number("confidence", _BOUNDS, f"{USUAL_BOUNDS:.0%}")
        self._family = self.options.add_choice("family", "Distribution")
        self.form.addRow(heading("Use it"))
        self._target = self.options.add_choice("target", "For", [(place, document.label(place))] if place else lives)
        self._factor = self.options.add_number(
            "hours_per_unit", Spec("One unit of age", "", Form.NUMBER, self._spec.unit, POSITIVE)
        )
        self._factor_label = next(one for one in self.findChildren(QLabel) if one.text() == "One unit of age")
        self._had_fit = False
        sentence = "Each history draws parameters that the data allows, so little data gives a wide ROI."
        self._uncertainty = self.options.add_flag("uncertainty", "Carry the fit's uncertainty", sentence)
        self._ages, self._match = QCheckBox(_AGES), QCheckBox("Set the assets to match")
        self.ages_note = Label()
        for name, label, box in (
            ("starting_ages", "Starting ages", self._ages),
            ("match_assets", "Assets", self._match),
        ):
            self.controls[name] = box
            box.setAccessibleName(label)
            box.clicked.connect(self.refresh)
        self.form.addRow(column(self._ages, self._match))
        self._ages.setHidden(bool(place) and place[-1] != "time_to_failure")
        self._match.hide()
        self.ages_note.hide()
        self.summary, self.warning = Label(bold=True), Label(tone="caution")
        self.plot, self.table, self.tabs = ChartView(), TableView("Fits"), QTabWidget()
        self.tabs.addTab(self.plot, "Probability plot")
        self.tabs.addTab(self.table, "Ranking and bounds")
        self.parts, self.ages, self.reasons = TableView("Parts"), TableView("Ages"), Reasons(self.refresh)
        self.tabs.insertTab(0, self.parts, "Parts")
        self.tabs.addTab(self.ages, "Ages")
        self.tabs.addTab(self.reasons, "Reasons")
        self.tabs.setCurrentWidget(self.plot)
        self.lives = Label()
        self._shown = holding(
            column(
                row(self.summary, self.plot.export_button, grow=self.summary),
                self.lives,
                self.warning,
                self.ages_note,
                self.tabs,
                grow=self.tabs,
            )
        )
        self._shown.hide()
        self.results.addWidget(self._shown)
        self.ok.setText("Use this fit")
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self.progress.setAccessibleName("Progress")
        self._working = holding(row(self.progress, button("Stop", self._stop), grow=self.progress))
        self._working.hide()
        self.results.addWidget(self._working)
        self.runner.progressed.connect(self._show_progress)
        self.runner.ended.connect(self._working.hide)

    def add_first_options(self) -> None:
        self._part = self.options.add_choice("part", "Part")
        self._part.setPlaceholderText("Choose…")
        self._as_of = self.options.add_text("as_of", "Records close on", "2023-06-30")
        self._records_from = self.options.add_text("records_from", "Failures recorded from", "the start")
        for control in (self._part, self._as_of, self._records_from):
            self.form.setRowVisible(control, False)

    def _show_progress(self, share: float, _: float) -> None:
        self.progress.setValue(round(share * 100))
        self._working.show()

    def _say(self, faults: Sequence[Fault]) -> None:
        # The list of reasons shows what a terminal has to spell out.
        asks = bool(faults) and faults[0].path == "failure_words"
        advice = "under Reasons, tick those that are failures"
        if asks and IGNORE_UPKEEP in faults[0].message:
            advice += ", and tick Ignore for work that did not replace the part"
        super()._say([Fault((), advice)] if asks else faults)

    def _stop(self) -> None:
        self.runner.cancel()
        self.ok.setEnabled(False)
        self._shown.hide()
        self.notes.setText("Stopped. Change any choice to read the table again.")

    def start_afresh(self) -> None:
        self.reasons.ticked = {}
        self._as_of.clear()
        self._records_from.clear()
        self._part.offer([])
        self._mode.offer([])
        self._family.offer([])
        self._factor.clear()
        self._match.setChecked(False)

    def work(self) -> Work:
        project, spec, place, uncertain = (
            self.document.project,
            self._spec,
            self._target.key,
            self._uncertainty.isChecked(),
        )
        one_means, mode, family = (choice.key or "" for choice in (self._one_means, self._mode, self._family))
        shape, confidence, typed = (self.options.number(name) for name in ("shape", "confidence", "hours_per_unit"))
        words = {kind: box.text() for kind, box in self._words.items()}
        takes_ages, matches = self._ages.isChecked(), self._match.isChecked()

        part = self._part.key or ""
        options = Options(one_means, words, self.reasons.ticked, self._as_of.text(), self._records_from.text())

        def fit(reading: Reading, columns: Columns, progress: Progress) -> None:
            reading.found = {"findings": (findings := Findings()), "source": columns.table.source}
            data, unit = read_records(columns, options, findings, progress), findings.unit
            usual = 1.0 if unit == _OWN_UNITS.get(spec.unit) else None
            names = sorted(set(data.parts), key=str.casefold)
            reading.found |= {"names": names, "usual": usual}
            try:
                if part != _EVERY_PART or len(names) < 2:
                    data = data.of_part(part if part in names else "")
            finally:
                reading.found |= {"worked_out": ages_table(data, unit, _MOST_AGES), "rows": len(data.lower)}
            require_a_real_day(typed, findings.uses_dates and _OWN_UNITS.get(spec.unit) == "hours")
            if part == _EVERY_PART and len(names) > 1:
                level = reading.found["confidence"] = confidence or USUAL_BOUNDS
                reading.found["parts"] = parts = fit_each(data, family, shape, level, progress)
                use = Use(columns.table.source, unit, typed or usual, level, uncertain, takes_ages)
                reading.project, reading.found["parts"] = with_each(project, parts, use, progress)
                reading.place = ("components",)
                return
            chosen = mode if mode in data.mode_names else ""
            fits = fit_all(data.of_mode(chosen) if chosen else data, shape, confidence or USUAL_BOUNDS, progress)
            reading.found |= {"fits": fits, "modes": data.mode_names}
            best = fits.named(family if any(one.key == family for one in fits.ranked) else "")
            reading.found |= {"fit": best, "chart": probability_plot(fits, best, unit)}
            value = distribution_of(best, typed or usual, uncertain, spec, progress, unit)
            changed = with_value(edits.with_default_stated(project, place), place, value)
            note = source_note(best, value, fits.confidence, columns.table.source, chosen, unit, typed or usual)
            changed = with_fit_kept(changed, place, best, fits.confidence, typed or usual, note)
            if place[-1] == "time_to_failure":
                changed = with_value(changed, (*place[:-1], "source"), note)
            if takes_ages:
                running = still_running(data)
                reading.found["assets"] = assets = matching_assets(project, place[1], running)
                changed, reading.found["ages"] = with_starting_ages(
                    changed, place[1], running, typed or usual or 1.0, match_assets=matches and assets is not None
                )
            reading.project, reading.place = changed, place

        return fit

    def _show_records(self, found: dict[str, Any], stamp: Stamp) -> None:
        findings, names = found.get("findings", Findings()), found.get("names")
        for box in (self._as_of, self._records_from):
            self.form.setRowVisible(box, findings.uses_dates or bool(box.text()))
        if names is not None:
            every = [(_EVERY_PART, "Each in turn")] * (not self._fixed_place)
            self._part.offer([*every, *((name, name) for name in names)], self._part.key or "")
        self.form.setRowVisible(self._part, len(names or ()) > 1)
        for control in (self._mode, self._target):
            self.form.setRowVisible(control, "parts" not in found)
        label = "One day is" if findings.unit == "days" else "One unit of age"
        self._factor.setAccessibleName(label)
        self._factor_label.setText(label)
        self._factor.setPlaceholderText("1" if found.get("usual") else "")
        self.reasons.show_reasons(findings.reasons)
        if "worked_out" in found:
            self.ages.show_table(found["worked_out"], stamp)
            self.tabs.setTabText(
                self.tabs.indexOf(self.ages), f"The first {_MOST_AGES:,} ages" if found["rows"] > _MOST_AGES else "Ages"
            )
        pages = {
            self.parts: "parts" in found,
            self.plot: "fit" in found,
            self.table: "fits" in found,
            self.ages: "worked_out" in found,
            self.reasons: bool(findings.reasons),
        }
        before = self.tabs.currentWidget()
        for page, is_shown in pages.items():
            self.tabs.setTabVisible(self.tabs.indexOf(page), is_shown)
        # The list stays in front while it is being ticked.
        asks = not all(reason.kind for reason in findings.reasons)
        stays = (
            before is not None
            and pages.get(before)
            and (before in (self.table, self.plot) or self._had_fit or (before is self.reasons and self.reasons.ticked))
        )
        first = next((page for page in pages if pages[page]), self.plot)
        self.tabs.setCurrentWidget(
            self.reasons if asks else before if before and stays and "parts" not in found else first
        )
        self._had_fit = "fits" in found
        self._shown.setVisible(any(pages.values()))
        self.plot.export_button.setVisible("fit" in found)
        self.ok.setText("Use these fits" if "parts" in found else "Use this fit")

    def show_found(self, found: dict[str, Any]) -> None:
        stamp = Stamp(self.document.project.marking, f"From {found.get('source')}.")
        self._show_records(found, stamp)
        for label in (self.summary, self.lives, self.warning):
            label.say("")
        self.ages_note.say(found.get("ages", ""))
        self._match.setVisible(bool(found.get("assets")))
        self._match.setText(f"Make the fleet {counted(found.get('assets') or 0, 'asset')}, to match")
        if parts := found.get("parts"):
            self._family.offer(
                [("", "The best for each"), *((key, TITLES[key]) for key in TITLES if key != "lower_bound")]
            )
            self.parts.show_table(parts_table(parts, found["confidence"]), stamp)
            unit = found["findings"].unit
            self.summary.say(f"{counted(len(parts), 'kind')} of part." + f" Ages are in {unit}." * bool(unit))
        if not (fits := found.get("fits")):
            return
        self._mode.offer([("", "Every mode"), *((name, name) for name in found["modes"])])
        usual = "The fixed shape" if fits.has_fixed_shape else "The best by AICc" if fits.can_be_ranked else "Choose…"
        usual = "Weibull, as its shape is not 1" if fits.rules_out_the_best else usual
        self._family.offer([("", usual), *((fit.key, fit.title) for fit in fits.ranked)])
        headline, *others = fits_summary(fits)
        self.notes.setText("\n".join([self.notes.text(), *others]))
        self.table.show_table(fits_table(fits), stamp)
        self.summary.say(headline)
        self.warning.say(" ".join(found["fit"].warnings) if "fit" in found else "")
        if fit := found.get("fit"):
            self.lives.say(lives_sentence(fit, fits.confidence, found["findings"].unit))
            stated = ", ".join(f"{name} {rounded(value, 5)}" for name, value in fit.parameters.items())
            self.plot.show_chart(
                replace(found["chart"], note=f"{fit.title}: {stated}. {found['chart'].note}".strip()), stamp
            )

    def confirm(self) -> bool:
        found, use = self.reading.found, "Use it anyway"
        each = [f"{part.name}: {one}" for part in found.get("parts", ()) if part.fit for one in part.fit.warnings]
        warnings = found["fit"].warnings if "fit" in found else each[:8] + ["The table lists more."] * (len(each) > 8)
        return not warnings or dialogs.ask(self, "\n\n".join(warnings), (use, "Go back")) == use
