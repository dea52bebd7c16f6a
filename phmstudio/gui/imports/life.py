"""This module fits life data, and puts the chosen fit into a value."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QLabel, QProgressBar, QTabWidget, QWidget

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
from phmstudio.fitting.uncertainty import TAKEN_AS_EXACT, can_carry_uncertainty
from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, as_widget, button, column, heading, row
from phmstudio.gui.imports.dialog import ImportDialog
from phmstudio.gui.imports.outcome import ImportOutcome, ImportWork
from phmstudio.gui.imports.reasons import ReasonList
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import ChartView
from phmstudio.gui.project.document import Document
from phmstudio.model.data.number_text import counted
from phmstudio.model.data.paths import spec_at, with_value
from phmstudio.model.editing import edits
from phmstudio.model.faults import Fault, Place
from phmstudio.model.fields import POSITIVE, Form, Limits, Spec, Unit, specs
from phmstudio.model.inputs.components import FailureMode
from phmstudio.present.fits import ages_table, fits_summary, fits_table, lives_sentence, parts_table, probability_plot
from phmstudio.present.formats import rounded

_ADVICE = "Choose or paste a table of ages, of dates or meter readings, of work orders, or of warranty returns."
_EVERY_PART = "\0"  # no part has this name
_AGES = "Start the fleet at the running units' ages"
_MOST_AGES, _MOST_WARNINGS = 20_000, 8
_SHAPE = Spec("Fixed shape", "For a Weibull whose shape is known.", Form.NUMBER, limits=POSITIVE, blank="fit it")
_BOUNDS = Spec("Confidence", "Of the bounds.", Form.NUMBER, Unit.SHARE, Limits(0.5, 0.9999))
_OWN_UNITS = {Unit.HOURS: "hours", Unit.OPERATING_HOURS: "hours", Unit.DAYS: "days"}


class LifeDialog(ImportDialog):
    """A `LifeDialog` fits the value at `place` or, with no place, the life of a failure mode that the user picks."""

    topic = "data#life-data"

    def __init__(self, parent: QWidget, document: Document, place: Place = ()) -> None:
        super().__init__(parent, document, "Fit from data", _ADVICE, LIFE_MEANINGS)
        project = document.project
        if place:
            self._spec = spec_at(edits.with_default_stated(project, place), place)
            targets = [(place, document.label(place))]
        else:
            self._spec = specs(FailureMode)["time_to_failure"]
            targets = [
                (("components", part.id, "failure_modes", str(at), "time_to_failure"), f"{part.name} › {mode.name}")
                for part in project.components
                for at, mode in enumerate(part.failure_modes)
            ]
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
        self._target = self.options.add_choice("target", "For", targets)
        self._factor = self.options.add_number(
            "hours_per_unit", Spec("One unit of age", "", Form.NUMBER, self._spec.unit, POSITIVE)
        )
        self._factor_label = next(one for one in self.findChildren(QLabel) if one.text() == "One unit of age")
        self._had_fit = False
        sentence = "Each simulation draws parameters that the data allows, so little data gives a wide ROI."
        self._uncertainty = self.options.add_flag("uncertainty", "Carry the fit's uncertainty", sentence, checked=True)
        self._ages = self.options.flag_box("starting_ages", "Starting ages", _AGES)
        self._match = self.options.flag_box("match_assets", "Assets", "Set the assets to match")
        self.ages_note = Label()
        self.form.addRow(column(self._ages, self._match))
        self._ages.setHidden(bool(place) and place[-1] != "time_to_failure")
        self._match.hide()
        self.ages_note.hide()
        self.summary, self.warning = Label(bold=True), Label(tone="caution")
        self.plot, self.table, self.tabs = ChartView(), TableView("Fits"), QTabWidget()
        self.tabs.addTab(self.plot, "Probability plot")
        self.tabs.addTab(self.table, "Ranking and bounds")
        self.parts, self.ages, self.reasons = TableView("Parts"), TableView("Ages"), ReasonList(self.refresh)
        self.tabs.insertTab(0, self.parts, "Parts")
        self.tabs.addTab(self.ages, "Ages")
        self.tabs.addTab(self.reasons, "Reasons")
        self.tabs.setCurrentWidget(self.plot)
        self.lives = Label()
        top = row(self.summary, self.plot.export_button, grow=self.summary)
        self._shown = as_widget(column(top, self.lives, self.warning, self.ages_note, self.tabs, grow=self.tabs))
        self._shown.hide()
        self.results.addWidget(self._shown)
        self.ok.setText("Use this fit")
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self.progress.setAccessibleName("Progress")
        self._working = as_widget(row(self.progress, button("Stop", self._stop), grow=self.progress))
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

    def _show_faults(self, faults: Sequence[Fault]) -> None:
        # The list of reasons shows what a terminal has to spell out.
        asks = bool(faults) and faults[0].path == "failure_words"
        advice = "under Reasons, tick those that are failures"
        if asks and IGNORE_UPKEEP in faults[0].message:
            advice += ", and tick Ignore for work that did not replace the part"
        super()._show_faults([Fault((), advice)] if asks else faults)

    def _stop(self) -> None:
        self.runner.cancel()
        self.ok.setEnabled(False)
        self._shown.hide()
        self.notes.setText("Stopped. Change any choice to read the table again.")

    def reset_options(self) -> None:
        self.reasons.ticked = {}
        for box in (self._as_of, self._records_from, self._factor):
            box.clear()
        for choice in (self._part, self._mode, self._family):
            choice.offer([])
        self._match.setChecked(False)

    def work(self) -> ImportWork:
        project, spec, place = self.document.project, self._spec, self._target.key
        one_means, mode, family = (choice.key or "" for choice in (self._one_means, self._mode, self._family))
        shape, confidence, typed = (self.options.number(name) for name in ("shape", "confidence", "hours_per_unit"))
        words = {kind: box.text() for kind, box in self._words.items()}
        uncertain, takes_ages, matches = (box.isChecked() for box in (self._uncertainty, self._ages, self._match))
        part = self._part.key or ""
        options = Options(one_means, words, self.reasons.ticked, self._as_of.text(), self._records_from.text())

        def fit(outcome: ImportOutcome, columns: Columns, progress: Progress) -> None:
            outcome.found = {"findings": (findings := Findings()), "source": columns.table.source}
            data, unit = read_records(columns, options, findings, progress), findings.unit
            usual = 1.0 if unit == _OWN_UNITS.get(spec.unit) else None
            names = sorted(set(data.parts), key=str.casefold)
            outcome.found |= {"names": names, "usual": usual}
            try:
                if part != _EVERY_PART or len(names) < 2:
                    data = data.of_part(part if part in names else "")
            finally:
                outcome.found |= {"worked_out": ages_table(data, unit, _MOST_AGES), "rows": len(data.lower)}
            require_a_real_day(typed, findings.uses_dates and _OWN_UNITS.get(spec.unit) == "hours")
            if part == _EVERY_PART and len(names) > 1:
                level = outcome.found["confidence"] = confidence or USUAL_BOUNDS
                outcome.found["parts"] = parts = fit_each(data, family, shape, level, progress)
                use = Use(columns.table.source, unit, typed or usual, level, uncertain, takes_ages, insists=False)
                outcome.project, outcome.found["parts"] = with_each(project, parts, use, progress)
                outcome.place = ("components",)
                return
            chosen = mode if mode in data.mode_names else ""
            fits = fit_all(data.of_mode(chosen) if chosen else data, shape, confidence or USUAL_BOUNDS, progress)
            outcome.found |= {"fits": fits, "modes": data.mode_names}
            best = fits.named(family if any(one.key == family for one in fits.ranked) else "")
            outcome.found |= {"fit": best, "chart": probability_plot(fits, best, unit)}
            carries = uncertain and can_carry_uncertainty(best)
            outcome.found["is_exact"] = uncertain and not carries
            value = distribution_of(best, typed or usual, carries, spec, progress, unit)
            changed = with_value(edits.with_default_stated(project, place), place, value)
            note = source_note(best, value, fits.confidence, columns.table.source, chosen, unit, typed or usual)
            changed = with_fit_kept(changed, place, best, fits.confidence, typed or usual, note)
            if place[-1] == "time_to_failure":
                changed = with_value(changed, (*place[:-1], "source"), note)
            if takes_ages:
                running = still_running(data)
                outcome.found["assets"] = assets = matching_assets(project, place[1], running)
                changed, outcome.found["ages"] = with_starting_ages(
                    changed, place[1], running, typed or usual or 1.0, match_assets=matches and assets is not None
                )
            outcome.project, outcome.place = changed, place

        return fit

    def _show_records(self, found: dict[str, Any], stamp: Stamp) -> None:
        findings, names = found.get("findings", Findings()), found.get("names")
        for box in (self._as_of, self._records_from):
            self.form.setRowVisible(box, findings.uses_dates or bool(box.text()))
        if names is not None:
            every = [] if self._fixed_place else [(_EVERY_PART, "Each in turn")]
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
            title = f"The first {_MOST_AGES:,} ages" if found["rows"] > _MOST_AGES else "Ages"
            self.tabs.setTabText(self.tabs.indexOf(self.ages), title)
        self._show_tabs(found, findings)
        self.plot.export_button.setVisible("fit" in found)
        self.ok.setText("Use these fits" if "parts" in found else "Use this fit")

    def _show_tabs(self, found: dict[str, Any], findings: Findings) -> None:
        pages: dict[QWidget, bool] = {
            self.parts: "parts" in found,
            self.plot: "fit" in found,
            self.table: "fits" in found,
            self.ages: "worked_out" in found,
            self.reasons: bool(findings.reasons),
        }
        before = self.tabs.currentWidget()
        for page, is_shown in pages.items():
            self.tabs.setTabVisible(self.tabs.indexOf(page), is_shown)
        # The list of reasons stays in front while it is being ticked.
        stays = before in (self.table, self.plot) or self._had_fit or (before is self.reasons and self.reasons.ticked)
        if not all(reason.kind for reason in findings.reasons):
            self.tabs.setCurrentWidget(self.reasons)
        elif before is not None and pages[before] and stays and "parts" not in found:
            self.tabs.setCurrentWidget(before)
        else:
            self.tabs.setCurrentWidget(next((page for page in pages if pages[page]), self.plot))
        self._had_fit = "fits" in found
        self._shown.setVisible(any(pages.values()))

    def show_found(self, found: dict[str, Any]) -> None:
        stamp = Stamp(self.document.project.marking, f"From {found.get('source')}.")
        self._show_records(found, stamp)
        for label in (self.summary, self.lives, self.warning):
            label.show_or_hide("")
        self.ages_note.show_or_hide(found.get("ages", ""))
        self._match.setVisible(bool(found.get("assets")))
        self._match.setText(f"Make the fleet {counted(found.get('assets') or 0, 'asset')}, to match")
        if parts := found.get("parts"):
            families = [(key, title) for key, title in TITLES.items() if key != "lower_bound"]
            self._family.offer([("", "The best for each"), *families])
            self.parts.show_table(parts_table(parts, found["confidence"]), stamp)
            kinds, unit = f"{counted(len(parts), 'kind')} of part.", found["findings"].unit
            self.summary.show_or_hide(f"{kinds} Ages are in {unit}." if unit else kinds)
        if not (fits := found.get("fits")):
            return
        self._mode.offer([("", "Every mode"), *((name, name) for name in found["modes"])])
        usual = "The fixed shape" if fits.has_fixed_shape else "The best by AICc" if fits.can_be_ranked else "Choose…"
        usual = "Weibull, as its shape is not 1" if fits.rules_out_the_best else usual
        self._family.offer([("", usual), *((fit.key, fit.title) for fit in fits.ranked)])
        headline, *others = fits_summary(fits)
        self.notes.setText("\n".join([self.notes.text(), *others]))
        self.table.show_table(fits_table(fits), stamp)
        self.summary.show_or_hide(headline)
        if fit := found.get("fit"):
            self.warning.show_or_hide(
                " ".join([*fit.warnings, TAKEN_AS_EXACT] if found.get("is_exact") else fit.warnings)
            )
            self.lives.show_or_hide(lives_sentence(fit, fits.confidence, found["findings"].unit))
            stated = ", ".join(f"{name} {rounded(value, 5)}" for name, value in fit.parameters.items())
            note = f"{fit.title}: {stated}. {found['chart'].note}".strip()
            self.plot.show_chart(replace(found["chart"], note=note), stamp)

    def confirm(self) -> bool:
        found, use = self.outcome.found, "Use it anyway"
        each = [f"{part.name}: {one}" for part in found.get("parts", ()) if part.fit for one in part.fit.warnings]
        if len(each) > _MOST_WARNINGS:
            each[_MOST_WARNINGS:] = ["The table lists more."]
        warnings = found["fit"].warnings if "fit" in found else each
        return not warnings or dialogs.ask(self, "\n\n".join(warnings), (use, "Go back")) == use
