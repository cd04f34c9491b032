package document

import (
	"cmp"

	"github.com/montevar/montevar/internal/output/page"
	"github.com/montevar/montevar/internal/output/text"
)

// A Part is one item of a document. An empty one, such as a table without rows, is left out.
type Part interface {
	print(t *terminal, at Place)
	draw(p *page.Page)
}

// A Group is several parts, one after the other.
type Group []Part

func (g Group) print(t *terminal, at Place) {
	for _, part := range g {
		part.print(t, at)
	}
}

func (g Group) draw(p *page.Page) {
	for _, part := range g {
		part.draw(p)
	}
}

// At moves parts to a place in the terminal's text. On the page they stay where they are listed.
func At(place Place, parts ...Part) Part { return moved{parts, place} }

type moved struct {
	Group
	place Place
}

func (m moved) print(t *terminal, _ Place) { m.Group.print(t, m.place) }

// A Headline fills in the top of the page. A later one may add to what an earlier one wrote.
type Headline func(*page.Headline)

func (Headline) print(*terminal, Place) {}
func (h Headline) draw(p *page.Page)    { h(&p.Headline) }

// A Section sets its parts under a heading on the page. The terminal shows only the parts.
type Section struct {
	Title, Intro string
	Parts        Group
}

func (s Section) print(t *terminal, at Place) { s.Parts.print(t, at) }

func (s Section) draw(p *page.Page) {
	p.Sections = append(p.Sections, page.Section{Title: s.Title, Text: s.Intro})
	s.Parts.draw(p)
}

// Charts computes blocks that only the page has: charts, and tables too long for a terminal.
type Charts func() []page.Block

func (Charts) print(*terminal, Place) {}
func (c Charts) draw(p *page.Page)    { addBlocks(p, c()...) }

func addBlocks(p *page.Page, blocks ...page.Block) {
	section := &p.Sections[len(p.Sections)-1]
	section.Blocks = append(section.Blocks, blocks...)
}

// Text is whole lines that only the terminal has. They are printed as they are, so they must be plain.
type Text string

func (s Text) print(t *terminal, at Place) { t.add(at, string(s)) }
func (Text) draw(*page.Page)               {}

// A Medium is where something is shown. The zero value is both.
type Medium int

// The media.
const (
	OnTerminal Medium = iota + 1
	OnPage
)

// A Table is rows of figures.
type Table struct {
	text.Table
	Only Medium
	// TitleOnly suits a title that repeats the page's heading, or that only a folded table needs.
	Title     string
	TitleOnly Medium
	// Note goes below the table in both media, and Caption on the page alone. A table has one or the other.
	Note, Caption string
	// Folded hides the rows on the page until the title is clicked.
	Folded bool
}

// String gives the table's lines for a terminal.
func (t Table) String() string {
	if len(t.Rows()) == 0 {
		return ""
	}
	lines := t.Table.String()
	if t.TitleOnly != OnPage {
		lines = line(t.Title) + lines
	}
	if t.Note != "" {
		lines += text.Paragraph(t.Note)
	}
	return lines
}

// Block gives the table for a page.
func (t Table) Block() page.Table {
	block := page.Table{Table: t.Table, Caption: cmp.Or(t.Note, t.Caption), Folded: t.Folded}
	if t.TitleOnly != OnTerminal {
		block.Title = t.Title
	}
	return block
}

func (t Table) print(to *terminal, at Place) {
	if t.Only != OnPage {
		to.add(at, t.String())
	}
}

func (t Table) draw(p *page.Page) {
	if t.Only != OnTerminal {
		addBlocks(p, t.Block())
	}
}

// Facts are names and values that say how a result was made.
type Facts struct {
	List []page.Fact
	Only Medium
}

// Add appends a name with a line for each of its values that is not empty.
func (f *Facts) Add(name string, values ...string) {
	for _, value := range values {
		if value != "" {
			f.List = append(f.List, page.Fact{Name: name, Value: value})
			name = ""
		}
	}
}

func (f Facts) print(t *terminal, at Place) {
	if f.Only == OnPage {
		return
	}
	table := text.Table{Labels: 2}
	for _, fact := range f.List {
		table.Add(fact.Name, fact.Value)
	}
	t.add(at, table.String())
}

func (f Facts) draw(p *page.Page) {
	if f.Only != OnTerminal {
		p.Facts = append(p.Facts, f.List...)
	}
}
