// Names on the map, of which none covers another.

const LETTER_SPACE = 12;
const MOST_STREETS = 45;
const MOST_TRIES = 10;

class Lettering {
  constructor(painter) {
    this.painter = painter;
    this.taken = [];
  }

  /** Takes the room around these points, if it is free. */
  claim(points) {
    const near = ([x, y]) => this.taken.some(([atX, atY]) => Math.abs(x - atX) < LETTER_SPACE && Math.abs(y - atY) < LETTER_SPACE);
    if (points.some(near)) return false;
    this.taken.push(...points);
    return true;
  }

  /** Writes a name about its middle, if it finds room in sight or is `forced`. */
  write(name, { x, y }, angle, colour, forced = false) {
    const { painter } = this;
    const { pen } = painter;
    const width = pen.measureText(name).width;
    const steps = Math.ceil(width / LETTER_SPACE) || 1;
    const points = Array.from({ length: steps + 1 }, (_, i) => {
      const reach = width * (i / steps - 0.5);
      return [x + reach * Math.cos(angle), y + reach * Math.sin(angle)];
    });
    const fits = points.every((point) => painter.inSight(point)) && this.claim(points);
    if (!fits && !forced) return false;
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    Object.assign(pen, { fillStyle: colour, strokeStyle: "white", lineWidth: 3.5, textAlign: "center", textBaseline: "middle" });
    pen.strokeText(name, 0, 0);
    pen.fillText(name, 0, 0);
    pen.restore();
    return true;
  }

  /** A node's name, at whichever of its corners has room. */
  place(name, x, y, forced) {
    const { pen, width } = this.painter;
    pen.font = "600 12px system-ui, sans-serif";
    const half = pen.measureText(name).width / 2;
    const corners = [[1, -1], [-1, -1], [1, 1], [-1, 1]].map(([east, south]) => ({ x: x + east * (half + 10), y: y + south * 14 }));
    if (corners.some((corner) => this.write(name, corner, 0, INK))) return;
    const inside = { x: Math.max(half, Math.min(x, width - half)), y: y - 16 };
    if (forced && this.painter.inSight([x, y])) this.write(name, inside, 0, INK, true);
  }

  /** The streets of the `wanted` roads come first, then the longest. None is written on a `lit` road. */
  streets(visible, wanted, lit) {
    const { pen, data, boxes, camera } = this.painter;
    const seen = new Set(visible);
    const size = (road) => camera.scale * Math.hypot(boxes[road].right - boxes[road].left, boxes[road].bottom - boxes[road].top);
    const streets = data.streets.map(({ name, own }) => {
      const roads = own.filter((road) => seen.has(road));
      const length = roads.reduce((sum, road) => sum + size(road), 0);
      return { name, roads, rank: length + 1e9 * roads.some((road) => wanted.has(road)) };
    });
    pen.font = "11px system-ui, sans-serif";
    for (const { name, roads } of streets.sort((a, b) => b.rank - a.rank).slice(0, MOST_STREETS)) {
      const lines = roads.sort((a, b) => size(b) - size(a)).map((road) => this.painter.line(road));
      const aside = this.painter.widest / 2 + (roads.some((road) => lit.has(road)) ? 12 : 8);
      const tries = lines.slice(0, MOST_TRIES).flatMap((line) => [0.5, 0.2, 0.8].map((share) => along(line, share)));
      tries.some((at) => this.follows(name, at, lines) && this.write(name, beside(at, aside), Math.atan(Math.tan(at.direction)), "#3d4856"));
    }
  }

  /** Whether the street runs on, nearly straight, for most of its name's length. */
  follows(name, { x, y, direction }, lines) {
    const half = this.painter.pen.measureText(name).width / 2;
    return [half, -half].every((reach) => {
      const [endX, endY] = [x + reach * Math.cos(direction), y + reach * Math.sin(direction)];
      return lines.some((line) => distanceToLine(endX, endY, line) < LETTER_SPACE);
    });
  }
}
