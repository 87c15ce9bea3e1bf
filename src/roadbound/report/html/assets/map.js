// The map's camera, and what the mouse, fingers and keys do to it.

const SLOW_PAINT_MS = 25;
const SETTLE_MS = 120;
const ZOOM_STEP = 1.6;
const PAN_STEP = 60;
const MOST_PIXELS_PER_STEP = 4;

class RoadMap {
  constructor(data) {
    this.data = data;
    this.canvas = document.querySelector("#map canvas");
    // The last full painting. While a large map moves, this is moved in its place.
    this.sheet = document.createElement("canvas");
    this.painter = new Painter(data, this.sheet);
    this.whole = boxAround([...data.nodes.xy, ...data.roads.xy, 0, 0]);
    this.layer = data.layers[0];
    this.lit = { path: [], otherPath: [], ends: [], spotted: [], found: [] };
    this.pointers = new Map();
    this.measure();
    this.frame(this.whole);
    new ResizeObserver(() => this.resized()).observe(this.canvas);
    this.listen();
  }

  measure() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    for (const canvas of [this.canvas, this.sheet]) {
      canvas.width = Math.max(1, Math.round(this.width * devicePixelRatio));
      canvas.height = Math.max(1, Math.round(this.height * devicePixelRatio));
    }
  }

  resized() {
    const { width, height, camera, canvas } = this;
    if (canvas.clientWidth === width && canvas.clientHeight === height) return;
    this.measure();
    camera.x += (this.width - width) / 2;
    camera.y += (this.height - height) / 2;
    if (this.framed) this.frame(this.framed);
    this.repaint();
  }

  show(layer, lit) {
    this.layer = layer;
    Object.assign(this.lit, lit);
    byId("tip").hidden = true;
    this.repaint();
  }

  /** Frames some roads, with enough of their surroundings to tell where they are. */
  goTo(roads) {
    if (!roads.length) return;
    const box = boxAround(roads.flatMap((road) => this.painter.points(road)));
    const around = 2 * this.painter.usualSize;
    const { left, top, right, bottom } = this.whole;
    this.frame({
      left: Math.max(left, box.left - around),
      top: Math.max(top, box.top - around),
      right: Math.min(right, box.right + around),
      bottom: Math.min(bottom, box.bottom + around),
    });
  }

  scaleFor({ left, top, right, bottom }) {
    const room = (pixels) => Math.max(1, 0.94 * pixels - 44);
    const fitting = Math.min(room(this.width) / (right - left), room(this.height) / (bottom - top));
    return Math.min(fitting, MOST_PIXELS_PER_STEP);
  }

  frame(box) {
    const scale = this.scaleFor(box);
    const x = (this.width - scale * (box.left + box.right)) / 2;
    const y = (this.height - scale * (box.top + box.bottom)) / 2;
    [this.camera, this.framed] = [{ scale, x, y }, box];
    this.repaint();
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const { camera } = this;
    const least = this.scaleFor(this.whole) / 2;
    const scale = Math.min(MOST_PIXELS_PER_STEP, Math.max(least, camera.scale * factor));
    const growth = scale / camera.scale - 1;
    camera.scale = scale;
    this.pan((camera.x - x) * growth, (camera.y - y) * growth);
  }

  pan(dx, dy) {
    this.camera.x += dx;
    this.camera.y += dy;
    this.framed = null;
    byId("tip").hidden = true;
    if (this.paintMs < SLOW_PAINT_MS) return this.repaint();
    this.present();
    clearTimeout(this.settling);
    this.settling = setTimeout(() => this.repaint(), SETTLE_MS);
  }

  repaint() {
    this.pending ??= requestAnimationFrame(() => {
      const { painter } = this;
      const started = performance.now();
      painter.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      painter.pen.clearRect(0, 0, this.width, this.height);
      painter.look(this.camera, this.width, this.height);
      painter.paint(this.layer, this.lit);
      this.present();
      [this.pending, this.paintMs] = [null, performance.now() - started];
    });
  }

  present() {
    const [now, then, ratio] = [this.camera, this.painter.camera, devicePixelRatio];
    if (!then) return;
    const pen = this.canvas.getContext("2d");
    const grown = now.scale / then.scale;
    pen.resetTransform();
    pen.clearRect(0, 0, this.canvas.width, this.canvas.height);
    pen.setTransform(grown, 0, 0, grown, (now.x - then.x * grown) * ratio, (now.y - then.y * grown) * ratio);
    pen.drawImage(this.sheet, 0, 0);
    this.showScale();
  }

  showScale() {
    if (!this.data.metresPerStep) return;
    const perPixel = this.data.metresPerStep / this.camera.scale;
    const power = 10 ** Math.floor(Math.log10(110 * perPixel));
    const metres = power * ([5, 2].find((step) => step * power <= 110 * perPixel) ?? 1);
    byId("scale").textContent = metres < 1000 ? `${+metres.toPrecision(1)} m` : `${metres / 1000} km`;
    byId("scale").style.width = `${metres / perPixel}px`;
  }

  listen() {
    const { canvas, pointers } = this;
    const actions = {
      "+": () => this.zoom(ZOOM_STEP),
      "=": () => this.zoom(ZOOM_STEP),
      "-": () => this.zoom(1 / ZOOM_STEP),
      0: () => this.frame(this.whole),
      ArrowLeft: () => this.pan(PAN_STEP, 0),
      ArrowRight: () => this.pan(-PAN_STEP, 0),
      ArrowUp: () => this.pan(0, PAN_STEP),
      ArrowDown: () => this.pan(0, -PAN_STEP),
    };
    byId("zoom-in").onclick = actions["+"];
    byId("zoom-out").onclick = actions["-"];
    byId("zoom-all").onclick = actions[0];
    canvas.onkeydown = (event) => {
      if (!actions[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      actions[event.key]();
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels / 350), event.offsetX, event.offsetY);
    };
    canvas.ondblclick = (event) => this.zoom(ZOOM_STEP, event.offsetX, event.offsetY);
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
    canvas.onpointermove = (event) => (pointers.has(event.pointerId) ? this.drag(event) : this.tell(event));
    canvas.onclick = (event) => this.tell(event);
    canvas.onpointerleave = (event) => (byId("tip").hidden ||= event.pointerType === "mouse");
  }

  /** One pointer pans. Two also zoom, about the point between them. */
  drag({ pointerId, offsetX: x, offsetY: y }) {
    const [fromX, fromY] = this.pointers.get(pointerId);
    const other = [...this.pointers].find(([id]) => id !== pointerId)?.[1];
    this.pointers.set(pointerId, [x, y]);
    if (!other) return this.pan(x - fromX, y - fromY);
    const apart = (atX, atY) => Math.max(1, Math.hypot(atX - other[0], atY - other[1]));
    this.pan((x - fromX) / 2, (y - fromY) / 2);
    this.zoom(apart(x, y) / apart(fromX, fromY), (x + other[0]) / 2, (y + other[1]) / 2);
  }

  tell({ offsetX: x, offsetY: y, pointerType }) {
    const tip = byId("tip");
    const road = this.painter.camera ? this.painter.roadAt(x, y, pointerType === "touch" ? 20 : 10) : null;
    tip.hidden = road === null;
    if (tip.hidden) return;
    tip.replaceChildren(...roadFacts(this.data, this.layer, road));
    const above = y - tip.offsetHeight - 12;
    tip.style.left = `${Math.max(4, Math.min(x + 12, this.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${above > 0 ? above : y + 16}px`;
  }
}

function roadFacts(data, layer, road) {
  const { wait, flow, queue, room, spillback, gridlock } = layer.roads;
  const longest = data.confidence ? "Estimated" : "Longest";
  const cars = queue[road] === null ? "unbounded" : `${number(queue[road])} cars`;
  const lines = [
    `${longest} wait: ${clock(wait[road])}`,
    `${longest} queue: ${cars}${room[road] === null ? "" : `, room for ${number(room[road])}`}`,
    layer.trips.status.includes("spillback") && "Both hold if no queue blocks a junction",
    `Flow: ${number(flow[road])} veh/h`,
    `Policy at its end: ${layer.policy[data.roads.head[road]]}`,
    spillback[road] && "△ The road can fill",
    gridlock[road] && "It is in a loop of roads that can lock",
  ];
  return [
    element("strong", {}, roadLabel(data, road)),
    ...lines.filter((line) => line).map((line) => element("div", {}, line)),
  ];
}
