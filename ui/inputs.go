package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"alcance/app/link"
	"alcance/app/scene"
	"alcance/app/workspace"
	"alcance/data/report"
	"alcance/text"
)

// buildInputs gives every input a row. Those that are absent, and that a plan can do without, are folded away.
func (p *plannerPanel) buildInputs(s *workspace.State) {
	w := p.w
	var rows, others []fyne.CanvasObject
	for _, input := range s.ActivePlanner().Inputs {
		title := input.Role.Info().Title
		open := func() {
			p.help.SetText(w.explain(input.Help))
			w.askOpenAs(input.Role)
		}
		switch l := s.Scene.Merged(input.Role); {
		case l != nil:
			rows = append(rows, p.presentRow(title, describeLayer(l), iconButton(theme.FolderOpenIcon(), open)))
		case input.Required:
			rows = append(rows, p.absentRow(title, true, open))
		default:
			others = append(others, p.absentRow(title, false, open))
		}
	}
	rows = append(rows, p.groundRows(s)...)
	switch {
	case p.job.Fields().Find(link.CalibrationKey) == nil:
	case s.Settings[s.Planner][link.CalibrationKey] == "":
		others = append(others, p.absentRow(text.New("Calibrated model"), false, p.openCalibration))
	default:
		rows = append(rows, p.calibrationRow())
	}
	wasOpen := p.others != nil && p.others.Items[0].Open
	p.others = nil
	if len(others) > 0 {
		item := widget.NewAccordionItem(w.say("More inputs (%d)", len(others)), container.NewVBox(others...))
		item.Open, p.others = wasOpen, widget.NewAccordion(item)
		rows = append(rows, p.others)
	}
	replace(p.inputs, rows...)
}

func inputRow(icon fyne.Resource, words *widget.Label, buttons ...fyne.CanvasObject) fyne.CanvasObject {
	return container.NewBorder(nil, nil, widget.NewIcon(icon), container.NewCenter(container.NewHBox(buttons...)), words)
}

func (p *plannerPanel) presentRow(title, what text.Message, button fyne.CanvasObject) fyne.CanvasObject {
	return inputRow(theme.NewSuccessThemedResource(theme.ConfirmIcon()), clipped(p.w.say("%s: %s", title, what)), button)
}

func (p *plannerPanel) absentRow(title text.Message, missed bool, open func()) fyne.CanvasObject {
	button := widget.NewButton(p.w.say("Open…"), open)
	if missed {
		return inputRow(iconOf(report.Caution), clipped(p.w.say("%s: none yet", title)), button)
	}
	return withTrailing(paragraph(p.w.language.Say(title)), container.NewCenter(button))
}

func (p *plannerPanel) groundRows(s *workspace.State) []fyne.CanvasObject {
	w, title := p.w, text.New("Ground")
	if s.Scene.DEM != nil {
		open := iconButton(theme.FolderOpenIcon(), w.askOpen)
		return []fyne.CanvasObject{p.presentRow(title, text.New("%s", s.Scene.DEM.Name), open)}
	}
	row := p.absentRow(title, true, w.askOpen)
	if !slices.Contains(s.ActivePlanner().Roles(), scene.Trail) { // the others take it as level, and say so
		row = inputRow(theme.InfoIcon(), clipped(w.say("%s: %s", title, text.New("taken as level"))),
			widget.NewButton(w.say("Open…"), w.askOpen))
	}
	return []fyne.CanvasObject{row, widget.NewButtonWithIcon(w.say("Get elevation"), theme.DownloadIcon(), w.getElevation)}
}

func (p *plannerPanel) calibrationRow() fyne.CanvasObject {
	title := text.New("Calibrated model")
	remove := iconButton(theme.ContentClearIcon(), func() {
		p.w.change(func(s *workspace.State) { s.Set(link.CalibrationKey, "") })
	})
	if p.inForce().Find(link.CalibrationKey).Applies(nil) {
		return p.presentRow(title, text.New("in use"), remove)
	}
	words := paragraph(p.w.say("%s: %s", title, text.New("not used with these settings")))
	return inputRow(iconOf(report.Caution), words, remove)
}

// openCalibration asks for a calibrated model, and turns to settings that use it.
func (p *plannerPanel) openCalibration() {
	field := p.w.work.State().ActivePlanner().New().Fields().Find(link.CalibrationKey)
	p.w.askForDocument(field.Label, func(path string) {
		if err := field.Value.Set(path); err != nil {
			p.w.showError(err)
			return
		}
		p.w.change(func(s *workspace.State) {
			s.Set(field.Key, field.Value.String())
			s.Settings[s.Planner] = s.ActivePlanner().Enabling(s.Settings[s.Planner], field.Key)
		})
	})
}
