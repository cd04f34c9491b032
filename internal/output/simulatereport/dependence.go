package simulatereport

import (
	"github.com/montevar/montevar/internal/model/drift"
	"github.com/montevar/montevar/internal/output/document"
	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/seriesparts"
)

// dependenceSection shows on the page what links the series.
func (s simulation) dependenceSection() document.Section {
	section := document.Section{Title: "How the series move together"}
	if c := s.Correlation; c != nil {
		section.Parts = append(section.Parts, document.Charts(func() []page.Block {
			caption := "The model's correlations on the first " + s.step() + ": red pairs move together, blue ones apart."
			return []page.Block{seriesparts.CorrelationMap(c.Series, c.Matrix, caption)}
		}))
	}
	if s.CommonFactors != nil {
		loadings := seriesparts.Loadings(s.CommonFactors)
		loadings.Only, loadings.Caption = document.OnPage, seriesparts.GroupsIntro
		section.Parts = append(section.Parts, loadings)
	}
	return section
}

// dependenceSections has that of each of the first few models.
func (c comparison) dependenceSections() (sections document.Group) {
	const most = 4
	for _, s := range c.models[:min(len(c.models), most)] {
		section := s.dependenceSection()
		section.Title += " under " + s.Model
		sections = append(sections, section)
	}
	return sections
}

// addDrift says what was assumed of the mean, unless the one day has the fitted one. A result of the first release does not say.
func (s simulation) addDrift(f *document.Facts) {
	switch s.Drift {
	case "":
	case drift.FirstDay:
		if s.Horizon > 1 {
			f.Add("Drift", "the fitted mean on the first "+s.step()+", and none after")
		}
	case drift.Fitted:
		if s.Horizon > 1 {
			f.Add("Drift", "the fitted mean on every "+s.step())
		}
	case drift.Zero:
		f.Add("Drift", "none")
	default:
		f.Add("Drift", "prices grow by "+s.Drift+" a year")
	}
}
