// Draws the network through a camera: a point is on the screen at position × scale + (x, y).

const INK = "#1b2430";
const MOST_LABELS = 40;
const MOST_ARROWS = 400;
const MARK_SPACING = 26;
const MOST_SIGNALS = 250;
const LAMPS = ["#ff5d5d", "#ffd24d", "#4fe08a"];
const FOUND = "#7fe0c3";

class Painter {
  constructor(data, canvas) {
    this.data = data;
    this.pen = canvas.getContext("2d");
    this.all = data.roads.tail.map((_, road) => road);
    this.boxes = this.all.map((road) => boxAround(this.points(road)));
    const sizes = this.boxes.map((box) => Math.hypot(box.right - box.left, box.bottom - box.top));
    this.usualSize = sizes.sort((a, b) => a - b)[sizes.length >> 1] ?? 0;
  }

  points(road) {
    const { xy, starts } = this.data.roads;
    return xy.slice(2 * starts[road], 2 * starts[road + 1]);
  }

  look(camera, width, height) {
    Object.assign(this, { camera: { ...camera }, width, height });
    this.widest = Math.min(7, Math.max(1.5, 1.3 * (this.usualSize * camera.scale) ** 0.35));
  }

  /** The roads that come within `reach` pixels of a rectangle on the screen. */
  within(left, top, right, bottom, reach) {
    const { scale, x, y } = this.camera;
    return this.all.filter((road) => {
      const box = this.boxes[road];
      return box.right * scale + x > left - reach && box.left * scale + x < right + reach &&
        box.bottom * scale + y > top - reach && box.top * scale + y < bottom + reach;
    });
  }

  /** A road's points on the screen, moved to its side of the street. */
  line(road) {
    const { scale, x, y } = this.camera;
    const { xy, starts, side } = this.data.roads;
    const [first, last] = [2 * starts[road], 2 * starts[road + 1] - 2];
    const line = [];
    for (let i = first; i <= last; i += 2) {
      const [behind, ahead] = [Math.max(i - 2, first), Math.min(i + 2, last)];
      const [dx, dy] = [xy[ahead] - xy[behind], xy[ahead + 1] - xy[behind + 1]];
      const shift = (1.15 * this.widest * side[road]) / (Math.hypot(dx, dy) || 1);
      line.push([xy[i] * scale + x - dy * shift, xy[i + 1] * scale + y + dx * shift]);
    }
    return line;
  }

  /** The road nearest a point on the screen, if any is within reach. */
  roadAt(x, y, reach) {
    let [nearest, least] = [null, reach];
    for (const road of this.within(x, y, x, y, reach + 3 * this.widest)) {
      const distance = distanceToLine(x, y, this.line(road));
      if (distance < least) [nearest, least] = [road, distance];
    }
    return nearest;
  }

  /** The chosen path goes over every warning mark, and its own marks stand beside it. */
  paint(layer, { path, otherPath, ends, spotted, found }) {
    const { pen, widest, data } = this;
    const visible = this.within(0, 0, this.width, this.height, 20);
    const lit = [...path, ...otherPath, ...spotted];
    const isLit = new Set(lit);
    pen.globalAlpha = path.length ? 0.4 : 1;
    this.stroke(visible.filter((road) => layer.roads.gridlock[road]), data.gridlockColour, widest + 10);
    this.stroke(found, FOUND, widest + 8);
    this.roads(layer, visible);
    this.marks(layer, visible.filter((road) => !isLit.has(road)), 0);
    pen.globalAlpha = 1;
    this.marks(layer, lit, 1.25 * widest + 8);
    this.stroke(otherPath, data.pathColours[1], widest + 13, [6, 4]);
    this.stroke(path, data.pathColours[0], widest + 9);
    this.stroke(path, "white", widest + 1.5);
    this.stroke(spotted, INK, widest + 8);
    this.stroke(spotted, "white", widest + 4);
    this.roads(layer, lit);
    if (visible.length <= MOST_ARROWS) this.arrows(visible);
    const lettering = new Lettering(this);
    this.signals(layer.signals.filter((node) => !ends.includes(node)), lettering);
    this.nodes(ends, layer.signals, lettering);
    lettering.streets(visible, new Set([...lit, ...found]), new Set(lit));
  }

  roads(layer, roads) {
    const { shades } = this.data;
    shades.forEach(({ colour, width }, shade) => {
      const dashes = shade === shades.length - 1 ? [2 * this.widest, this.widest] : [];
      const chosen = roads.filter((road) => layer.roads.shade[road] === shade);
      this.stroke(chosen, colour, width * this.widest, dashes);
    });
  }

  stroke(roads, strokeStyle, lineWidth, dashes = []) {
    const { pen } = this;
    Object.assign(pen, { strokeStyle, lineWidth, lineJoin: "round" });
    pen.lineCap = dashes.length || lineWidth < 2.5 ? "butt" : "round";
    pen.setLineDash(dashes);
    // One path for each road: a browser takes far longer over a single path that crosses itself.
    for (const road of roads) {
      pen.beginPath();
      for (const point of this.line(road)) pen.lineTo(...point);
      pen.stroke();
    }
    pen.setLineDash([]);
  }

  /** Of marks that would cover one another only the first is drawn; zooming in parts them. */
  marks(layer, roads, aside) {
    const size = 2.5 + 0.75 * this.widest;
    const kinds = [
      [0.7, (road) => layer.roads.spillback[road] && !layer.roads.gridlock[road], (at) => this.triangle(at, size)],
      [0.3, (road) => layer.roads.wait[road] === null, (at) => this.cross(at, 0.75 * size)],
    ];
    for (const [share, applies, draw] of kinds) {
      const taken = new Set();
      for (const road of roads.filter(applies)) {
        const at = along(this.line(road), share);
        const cell = `${Math.floor(at.x / MARK_SPACING)},${Math.floor(at.y / MARK_SPACING)}`;
        if (!taken.has(cell)) draw(beside(at, aside));
        taken.add(cell);
      }
    }
  }

  triangle({ x, y, heading = -Math.PI / 2 }, size, fillStyle = "white", strokeStyle = "black") {
    const { pen } = this;
    Object.assign(pen, { fillStyle, strokeStyle, lineWidth: 1.2 });
    pen.beginPath();
    for (const turn of [0, 2.2, -2.2]) {
      pen.lineTo(x + size * Math.cos(heading + turn), y + size * Math.sin(heading + turn));
    }
    pen.closePath();
    pen.fill();
    pen.stroke();
  }

  cross({ x, y }, size) {
    const { pen } = this;
    pen.beginPath();
    for (const slope of [1, -1]) {
      pen.moveTo(x - size, y - slope * size);
      pen.lineTo(x + size, y + slope * size);
    }
    for (const [strokeStyle, lineWidth] of [["white", 0.6 * size + 2.5], ["black", 0.6 * size]]) {
      Object.assign(pen, { strokeStyle, lineWidth, lineCap: "round" }).stroke();
    }
  }

  arrows(roads) {
    for (const road of roads) {
      const { x, y, direction, length } = along(this.line(road), 0.5);
      if (length < 50) continue;
      this.triangle({ x, y, heading: direction }, 1.5 + 0.6 * this.widest, "#566170", "white");
    }
  }

  at(node) {
    const [{ xy }, { scale, x, y }] = [this.data.nodes, this.camera];
    return [xy[2 * node] * scale + x, xy[2 * node + 1] * scale + y];
  }

  inSight([x, y]) {
    return x >= 0 && x <= this.width && y >= 0 && y <= this.height;
  }

  /** A signal head. Among a city's thousands, none is drawn until the map is zoomed in. */
  signals(nodes, lettering) {
    const { pen } = this;
    const spots = nodes.map((node) => this.at(node)).filter((spot) => this.inSight(spot));
    const lamp = 1 + 0.2 * this.widest;
    for (const [x, y] of spots.length <= MOST_SIGNALS ? spots : []) {
      if (!lettering.claim([[x, y]])) continue;
      pen.fillStyle = INK;
      pen.beginPath();
      pen.roundRect(x - lamp - 1.5, y - 3.4 * lamp - 1.5, 2 * lamp + 3, 6.8 * lamp + 3, 2);
      pen.fill();
      LAMPS.forEach((colour, i) => {
        pen.fillStyle = colour;
        pen.beginPath();
        pen.arc(x, y + 2.3 * lamp * (i - 1), lamp, 0, 2 * Math.PI);
        pen.fill();
      });
    }
  }

  /** The trip's ends; and of a few nodes, those whose names the streets do not give. */
  nodes(ends, signals, lettering) {
    const { pen, data } = this;
    const seen = [...data.nodes.id.keys()].filter((node) => this.inSight(this.at(node)));
    const named = seen.length <= MOST_LABELS ? seen.filter((node) => data.nodes.onMap[node]) : [];
    for (const node of new Set([...ends, ...named])) {
      const [x, y] = this.at(node);
      const isEnd = ends.includes(node);
      if (isEnd || !signals.includes(node)) {
        Object.assign(pen, { fillStyle: node === ends[1] ? INK : "white", strokeStyle: INK });
        pen.lineWidth = isEnd ? 2.5 : 1.2;
        pen.beginPath();
        pen.arc(x, y, isEnd ? 7 : 1 + 0.6 * this.widest, 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }
      lettering.place(placeName(data, node), x, y, isEnd);
    }
  }
}

/** The point that lies `aside` pixels to the right of a point on a line. */
const beside = ({ x, y, direction }, aside) => ({
  x: x - aside * Math.sin(direction),
  y: y + aside * Math.cos(direction),
});

function boxAround(xy) {
  const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (let i = 0; i < xy.length; i += 2) {
    [box.left, box.right] = [Math.min(box.left, xy[i]), Math.max(box.right, xy[i])];
    [box.top, box.bottom] = [Math.min(box.top, xy[i + 1]), Math.max(box.bottom, xy[i + 1])];
  }
  return box;
}

const segments = (line) =>
  line.slice(1).map(([toX, toY], i) => {
    const [x, y] = line[i];
    return { x, y, dx: toX - x, dy: toY - y, length: Math.hypot(toX - x, toY - y) || 1e-9 };
  });

/** The point at a share of a line's length, the direction there, and the whole length. */
function along(line, share) {
  const pieces = segments(line);
  const length = pieces.reduce((sum, piece) => sum + piece.length, 0);
  let left = share * length;
  for (const { x, y, dx, dy, length: step } of pieces) {
    if (left <= step) {
      return { x: x + (dx * left) / step, y: y + (dy * left) / step, direction: Math.atan2(dy, dx), length };
    }
    left -= step;
  }
  return { x: line[0][0], y: line[0][1], direction: 0, length };
}

function distanceToLine(pointX, pointY, line) {
  return segments(line).reduce((least, { x, y, dx, dy, length }) => {
    const share = Math.max(0, Math.min(1, ((pointX - x) * dx + (pointY - y) * dy) / length ** 2));
    return Math.min(least, Math.hypot(x + share * dx - pointX, y + share * dy - pointY));
  }, Infinity);
}
