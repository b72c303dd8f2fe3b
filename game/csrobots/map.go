package csrobots

import (
	"bytes"
	"fmt"
	"iter"
	"strings"
)

// A Map is a rectangle of terrain. It never changes, so goroutines may share it.
type Map struct {
	width, height int
	cells         []byte // each a Terrain, row by row, inside a border of walls
	walkable      []bool // indexed like cells
}

// blankMap returns open ground.
func blankMap(width, height int) *Map {
	size := (width + 2) * (height + 2)
	m := &Map{width, height, bytes.Repeat([]byte{byte(Wall)}, size), make([]bool, size)}
	for p := range m.All() {
		m.set(p, Open)
	}
	return m
}

func (m *Map) set(p Point, t Terrain) {
	i := m.index(p)
	m.cells[i], m.walkable[i] = byte(t), t.Walkable()
}

// setRow fills a row from its text.
func (m *Map) setRow(row int, text string) error {
	for col, symbol := range text {
		if int(symbol) >= len(terrains) || terrains[symbol].name == "" {
			return fmt.Errorf("%q at %v is no kind of cell", symbol, Point{row, col})
		}
	}
	if len(text) != m.width {
		return fmt.Errorf("row %d has %d cells, but the map is %d wide", row, len(text), m.width)
	}
	for col := range len(text) {
		m.set(Point{row, col}, Terrain(text[col]))
	}
	return nil
}

func (m *Map) stride() int       { return m.width + 2 }
func (m *Map) index(p Point) int { return (p.Row+1)*m.stride() + p.Col + 1 }
func (m *Map) point(i int) Point { return Point{i/m.stride() - 1, i%m.stride() - 1} }

func (m *Map) row(row int) []byte { return m.cells[m.index(Point{row, 0}):][:m.width] }

// Width returns the number of columns.
func (m *Map) Width() int { return m.width }

// Height returns the number of rows.
func (m *Map) Height() int { return m.height }

// Contains reports whether p is on the map.
func (m *Map) Contains(p Point) bool {
	return p.Row >= 0 && p.Row < m.height && p.Col >= 0 && p.Col < m.width
}

// At returns a cell's terrain. Everything off the map is Wall.
func (m *Map) At(p Point) Terrain {
	if !m.Contains(p) {
		return Wall
	}
	return Terrain(m.cells[m.index(p)])
}

// All yields every cell in reading order.
func (m *Map) All() iter.Seq[Point] {
	return func(yield func(Point) bool) {
		for row := range m.height {
			for col := range m.width {
				if !yield(Point{row, col}) {
					return
				}
			}
		}
	}
}

// String returns the map as its file holds it.
func (m *Map) String() string {
	var text strings.Builder
	text.Grow((m.width + 1) * m.height)
	for row := range m.height {
		text.Write(m.row(row))
		text.WriteByte('\n')
	}
	return text.String()
}
