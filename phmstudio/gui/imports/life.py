"""Fits life data, and puts the chosen fit into a value."""

from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QCheckBox, QTabWidget, QWidget

from phmstudio.engine.common.workers import Progress
from phmstudio.files.tables.meanings import Columns
from phmstudio.fitting.applying import distribution_of, source_note
from phmstudio.fitting.fits import USUAL_BOUNDS, fit_all
from phmstudio.fitting.life_data import LIFE_MEANINGS, read_life_data, unit_of_age
from phmstudio.fitting.starting_ages import matching_assets, still_running, with_starting_ages
from phmstudio.gui.common import dialogs
from phmstudio.gui.common.widgets import Label, column, holding, row
from phmstudio.gui.editors.base import heading
from phmstudio.gui.imports.dialog import ImportDialog, Reading, Work
from phmstudio.gui.panes.table_view import TableView
from phmstudio.gui.plots.export import Stamp
from phmstudio.gui.plots.view import ChartView
from phmstudio.gui.project.document import Document
from phmstudio.model import edits
from phmstudio.model.faults import Path
from phmstudio.model.fields import POSITIVE, Form, Limits, Spec, Unit, specs
from phmstudio.model.paths import spec_at, with_value
from phmstudio.model.project import FailureMode
from phmstudio.present.fits import fits_summary, fits_table, probability_plot
from phmstudio.present.formats import counted, rounded

_ADVICE = "Choose or paste a table with a row for each unit: its age, and whether it failed or was still working."
_AGES = "Start the fleet at the running units' ages"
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
        self._one_means = self.add_choice(
            "one_means", "1 or true is", [("", "Guess"), ("failure", "A failure"), ("suspension", "A suspension")]
        )
        self._words = {
            "failure": self.add_text("failure_words", "Failure words", "Leak; Seized, or * for any other"),
            "suspension": self.add_text("suspension_words", "Suspension words", "Overhaul; Cannibalised"),
        }
        self.form.addRow(heading("Fit"))
        self._mode = self.add_choice("mode", "Failures of")
        self.add_number("shape", _SHAPE)
        self.add_number("confidence", _BOUNDS, f"{USUAL_BOUNDS:.0%}")
        self._family = self.add_choice("family", "Distribution")
        self.form.addRow(heading("Use it"))
        self._target = self.add_choice("target", "For", [(place, document.label(place))] if place else lives)
        self._factor = self.add_number(
            "hours_per_unit", Spec("One unit of age", "", Form.NUMBER, self._spec.unit, POSITIVE)
        )
        sentence = "Each history draws parameters that the data allows, so little data gives a wide ROI."
        self._uncertainty = self.add_flag("uncertainty", "Carry the fit's uncertainty", sentence)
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
        self.tabs.hide()
        self._shown = holding(
            column(
                row(self.summary, self.plot.export_button, grow=self.summary),
                self.warning,
                self.ages_note,
                self.tabs,
                grow=self.tabs,
            )
        )
        self._shown.hide()
        self.results.addWidget(self._shown)
        self.ok.setText("Use this fit")

    def start_afresh(self) -> None:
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
        shape, confidence, typed = (self.number(name) for name in ("shape", "confidence", "hours_per_unit"))
        words = {kind: box.text() for kind, box in self._words.items()}
        takes_ages, matches = self._ages.isChecked(), self._match.isChecked()

        def fit(reading: Reading, columns: Columns, progress: Progress) -> None:
            data, unit = read_life_data(columns, one_means, words), unit_of_age(columns)
            chosen = mode if mode in data.mode_names else ""
            fits = fit_all(data.of_mode(chosen) if chosen else data, shape, confidence or USUAL_BOUNDS, progress)
            usual = 1.0 if unit == _OWN_UNITS.get(spec.unit) else None
            reading.found = {"fits": fits, "modes": data.mode_names, "usual": usual, "source": columns.table.source}
            best = fits.named(family if any(one.key == family for one in fits.ranked) else "")
            reading.found |= {"fit": best, "chart": probability_plot(fits, best, unit)}
            value = distribution_of(best, typed or usual, uncertain, spec, progress)
            changed = with_value(edits.with_default_stated(project, place), place, value)
            if place[-1] == "time_to_failure":
                changed = with_value(
                    changed,
                    (*place[:-1], "source"),
                    source_note(best, value, fits.confidence, columns.table.source, chosen, unit, typed or usual),
                )
            if takes_ages:
                running = still_running(data)
                reading.found["assets"] = assets = matching_assets(project, place[1], running)
                changed, reading.found["ages"] = with_starting_ages(
                    changed, place[1], running, typed or usual or 1.0, match_assets=matches and assets is not None
                )
            reading.project, reading.place = changed, place

        return fit

    def show_found(self, found: dict[str, Any]) -> None:
        self._shown.setVisible(bool(found))
        self.ages_note.say(found.get("ages", ""))
        self._match.setVisible(bool(found.get("assets")))
        self._match.setText(f"Make the fleet {counted(found.get('assets') or 0, 'asset')}, to match")
        if not found:
            return
        fits, stamp = found["fits"], Stamp(self.document.project.marking, f"From {found['source']}.")
        self._mode.offer([("", "Every mode"), *((name, name) for name in found["modes"])])
        usual = "The fixed shape" if fits.has_fixed_shape else "The best by AICc" if fits.can_be_ranked else "Choose…"
        self._family.offer([("", usual), *((fit.key, fit.title) for fit in fits.ranked)])
        self._factor.setPlaceholderText("1" if found["usual"] else "")
        headline, *others = fits_summary(fits)
        self.notes.setText("\n".join([self.notes.text(), *others]))
        self.table.show_table(fits_table(fits), stamp)
        self.tabs.setVisible("fit" in found)
        self.summary.setText(headline)
        self.warning.say(" ".join(found["fit"].warnings) if "fit" in found else "")
        if fit := found.get("fit"):
            stated = ", ".join(f"{name} {rounded(value, 5)}" for name, value in fit.parameters.items())
            self.plot.show_chart(
                replace(found["chart"], note=f"{fit.title}: {stated}. {found['chart'].note}".strip()), stamp
            )

    def confirm(self) -> bool:
        warnings, use = self.reading.found["fit"].warnings, "Use it anyway"
        return not warnings or dialogs.ask(self, "\n\n".join(warnings), (use, "Go back")) == use
