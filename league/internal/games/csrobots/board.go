package csrobots

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"slices"

	"agon/game/csrobots"
	"agon/league/internal/canvas"
)

const (
	tile = 20
	// maxRuled is the largest map on which the cells are outlined.
	maxRuled = 100
	// maxRoutes is how many of a robot's packages have their destination marked.
	maxRoutes = 8
)

// A painter remembers where the robots stood at the step before.
type painter struct{ robots []csrobots.Robot }

// draw shows the robots, and the packages on the cells that they have
// passed, so that a step costs the same on any map.
func (p *painter) draw(c *canvas.Canvas, g *csrobots.Game) {
	if c.Step < c.First {
		return
	}
	robots := g.Ranking()
	slices.SortFunc(robots, func(a, b csrobots.Robot) int { return cmp.Compare(a.ID, b.ID) })
	if p.robots == nil {
		drawGround(c, g, robots)
		p.robots = robots
	}
	for seat, robot := range robots {
		// A robot that is pushed drops a package on the way.
		for _, around := range []csrobots.Point{p.robots[seat].At, robot.At} {
			drawPile(c, g, around)
			for _, d := range csrobots.Directions() {
				drawPile(c, g, around.Step(d))
			}
		}
		c.Put(canvas.Key(fmt.Sprint("^route", seat)), routes(g, seat, robot))
		c.Put(canvas.Key(fmt.Sprint("^robot", seat)), drawRobot(c, g, seat, robot))
		c.Scores = append(c.Scores, fmt.Sprint(robot.Score))
	}
	p.robots = robots
}

func drawGround(c *canvas.Canvas, g *csrobots.Game, robots []csrobots.Robot) {
	for _, robot := range robots {
		c.Seats = append(c.Seats, fmt.Sprint("Robot ", robot.ID))
	}
	c.Style = canvas.Tiles
	c.Legend = "Green is a base and blue is water. A robot shows how many packages it carries, and dashed squares are where they go."
	m := g.Map()
	width, height := m.Width()*tile, m.Height()*tile
	ground := `<defs><g id="crate">` + canvas.Rect("crate", 4, 4, 12, 12, 2) + `<path class="tape" d="M10 4v12M4 10h12"/></g></defs>` +
		fmt.Sprintf(`<image class="terrain" width="%d" height="%d" href="data:image/png;base64,%s"/>`, width, height, terrain(m))
	if max(m.Width(), m.Height()) <= maxRuled {
		ground += `<path class="tiling" d="` +
			canvas.Times(m.Width(), func(col int) string { return fmt.Sprintf("M%d 0v%d", col*tile, height) }) +
			canvas.Times(m.Height(), func(row int) string { return fmt.Sprintf("M0 %dh%d", row*tile, width) }) + `"/>`
	}
	c.Lay(width, height, ground+canvas.Rect("fence", 0, 0, width, height, 0))
	for _, at := range g.Piles() {
		drawPile(c, g, at)
	}
}

// terrain returns the map as a PNG in base 64, at two bits a cell.
func terrain(m *csrobots.Map) string {
	kinds := []csrobots.Terrain{csrobots.Open, csrobots.Wall, csrobots.Water, csrobots.Base}
	picture := image.NewPaletted(image.Rect(0, 0, m.Width(), m.Height()), color.Palette{
		color.RGBA{0xef, 0xe6, 0xd2, 0xff}, color.RGBA{0x45, 0x4b, 0x55, 0xff},
		color.RGBA{0x7d, 0xb8, 0xdc, 0xff}, color.RGBA{0x6f, 0xbf, 0x84, 0xff},
	})
	for at := range m.All() {
		picture.SetColorIndex(at.Col, at.Row, uint8(max(0, slices.Index(kinds, m.At(at)))))
	}
	var file bytes.Buffer
	(&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture) // a map is never empty
	return base64.StdEncoding.EncodeToString(file.Bytes())
}

func drawPile(c *canvas.Canvas, g *csrobots.Game, at csrobots.Point) {
	markup := ""
	if len(g.PackagesAt(at)) > 0 {
		markup = fmt.Sprintf(`<use href="#crate" x="%d" y="%d"/>`, at.Col*tile, at.Row*tile)
	}
	c.Put(canvas.Cell(at.Col, at.Row), markup)
}

// drawRobot draws a robot with the number of packages that it carries, inside a
// halo that keeps it in sight on a large map.
func drawRobot(c *canvas.Canvas, g *csrobots.Game, seat int, robot csrobots.Robot) string {
	x, y := robot.At.Col*tile+tile/2, robot.At.Row*tile+tile/2
	class, load := fmt.Sprint("robot seat", seat), ""
	switch death := g.Death(robot.ID); {
	case death != "" && death != csrobots.Finished:
		load = "×"
	case len(robot.Cargo) > 0:
		load = canvas.Short(int64(len(robot.Cargo)))
	}
	return canvas.Circle(fmt.Sprint("halo seat", seat), x, y, max(tile*3/4, c.Width/45, c.Height/45)) +
		canvas.Circle(class, x, y, tile/2) + canvas.Label("light load", x, y, load)
}

func routes(g *csrobots.Game, seat int, robot csrobots.Robot) string {
	if g.Death(robot.ID) != "" {
		return ""
	}
	return canvas.Times(min(len(robot.Cargo), maxRoutes), func(i int) string {
		to := robot.Cargo[i].Destination
		return canvas.Rect(fmt.Sprint("goal seat", seat), to.Col*tile+3, to.Row*tile+3, tile-6, tile-6, 3)
	})
}
