// The list of trips: sorted, filtered, and shown a page at a time.

const PAGE_ROWS = 10;
const SHORT_NAME = 12;
const NO_TIME = { spillback: "△ none", unbounded: "✖ unbounded", unreachable: "unreachable" };

class TripList {
  constructor(data, onChoose, onFind) {
    Object.assign(this, { data, onChoose, layer: data.layers[0], chosen: null, page: 0 });
    this.routes = data.routes[0];
    this.body = document.querySelector("#trips tbody");
    this.search = new Search(data, this.routes);
    this.found = this.search.find("");
    this.columns = [...this.commonColumns(), ...(data.kind === "comparison" ? this.scenarioColumns() : this.ownColumns())];
    this.sorting = { column: this.columns.find((column) => column.layer), descending: true };
    this.buildHead();
    this.buildFilters();
    byId("search").oninput = () => {
      this.found = this.search.find(byId("search").value);
      onFind(this.found.roads);
      this.refresh();
    };
    byId("only").onchange = () => this.refresh();
    byId("previous").onclick = () => this.turnTo(this.page - 1);
    byId("next").onclick = () => this.turnTo(this.page + 1);
    this.refresh();
  }

  commonColumns() {
    const { data, routes } = this;
    const compare = new Intl.Collator("en", { numeric: true }).compare;
    let ranks;
    const rank = (node) => {
      if (!ranks) {
        const nodes = [...new Set([...routes.origin, ...routes.destination])];
        nodes.sort((a, b) => compare(placeName(data, a), placeName(data, b)));
        ranks = new Map(nodes.map((each, i) => [each, i]));
      }
      return ranks.get(node);
    };
    const ends = (trip) => [routes.origin[trip], routes.destination[trip]];
    const pair = {
      title: "Trip",
      words: true,
      key: (trip) => rank(routes.origin[trip]) * data.nodes.id.length + rank(routes.destination[trip]),
      style: (trip) => (ends(trip).some((node) => placeName(data, node).length > SHORT_NAME) ? "long" : ""),
      text: (trip) => ends(trip).map((node, i) => element("span", { className: i ? "to" : "from" }, placeName(data, node))),
    };
    return [pair, this.figure("Free flow", "free", digitalClock)];
  }

  figure(title, field, format) {
    const { trips } = this.data.layers[0];
    const values = trips[field];
    return {
      title,
      key: (trip) => values[trip] ?? (trips.status[trip] === "unbounded" ? Number.MAX_VALUE : -1),
      text: (trip) => (values[trip] === null ? "–" : format(values[trip])),
    };
  }

  ownColumns() {
    const { layer, data } = this;
    const { status, caveat, time } = layer.trips;
    const title = data.confidence ? `${data.confidence} within (estimate)` : "At most";
    const shown = this.figure(title, "time", digitalClock);
    const holds = {
      ...shown,
      layer,
      key: (trip) => (caveat[trip] ? 1e15 + time[trip] : shown.key(trip)),
      text: (trip) => (caveat[trip] || time[trip] === null ? NO_TIME[status[trip]] : shown.text(trip)),
      style: (trip) => status[trip],
    };
    const unblocked = { ...this.figure("If no queue blocks a junction", "unblocked", digitalClock), wide: true };
    const [typical, reliable] = [["Typical", "typical"], ["95%", "reliable"]].map(([name, field]) =>
      this.figure(`${name} (est.)`, field, digitalClock));
    const times = [holds, ...(status.includes("spillback") ? [unblocked] : [])];
    return data.confidence ? [typical, ...times, this.figure("At most", "guaranteed", digitalClock)] : [typical, reliable, ...times];
  }

  scenarioColumns() {
    const time = ({ trips }, trip) => trips.time[trip] ?? (trips.status[trip] === "unbounded" ? 1e300 : -1);
    const style = ({ trips }, trip) => ["gain", "", "lose"][trips.change[trip] + 1];
    const [first, ...others] = this.data.layers;
    const change = (trip) => time(this.layer, trip) - time(first, trip);
    const columns = this.data.layers.map((layer) => ({
      title: layer.name,
      layer,
      key: (trip) => time(layer, trip),
      style: (trip) => `${style(layer, trip)} ${layer.trips.status[trip]}`,
      text: (trip) => {
        const [seconds, status] = [layer.trips.time[trip], layer.trips.status[trip]];
        if (seconds === null) return status;
        const sign = ["↓ ", "", "↑ "][layer.trips.change[trip] + 1];
        return `${layer.trips.caveat[trip] ? "* " : ""}${sign}${digitalClock(seconds)}`;
      },
    }));
    if (!others.length) return columns;
    this.changeColumn = {
      title: "Change",
      key: change,
      style: (trip) => style(this.layer, trip),
      text: (trip) => {
        const [seconds, sign] = [Math.abs(change(trip)), this.layer.trips.change[trip]];
        if (!sign) return "–";
        if (this.layer.trips.caveat[trip] !== first.trips.caveat[trip]) return sign > 0 ? "+∞" : "−∞";
        return (sign > 0 ? "+" : "−") + (seconds > 1e299 ? "∞" : `${number(seconds, 1)} s`);
      },
    };
    return [this.changeColumn, ...columns];
  }

  buildHead() {
    for (const column of this.columns) {
      const onclick = () => {
        const again = this.sorting.column === column;
        this.sorting = { column, descending: again ? !this.sorting.descending : !column.words };
        this.refresh();
      };
      const button = element("button", { onclick }, column.title);
      column.head = element("th", { className: `${column.words ? "" : "figure"} ${column.wide ? "wide" : ""}` }, button);
    }
    document.querySelector("#trips thead").append(element("tr", {}, ...this.columns.map(({ head }) => head)));
    const { confidence, kind, layers } = this.data;
    const compared = confidence ? `estimated time for ${confidence} of trips` : "longest time";
    const what = kind === "comparison" ? compared : "travel time";
    const signs = kind === "comparison" ? `; ↓ gains and ↑ loses against ${layers[0].name}` : "";
    const starred = kind === "comparison" && layers.some(({ trips }) => trips.caveat.includes(1));
    const star = starred ? "; * only if no queue blocks a junction" : "";
    document.querySelector("#trips h2").append(element("small", {}, `${what}, min:s${signs}${star}`));
  }

  buildFilters() {
    const kinds = { "": "All trips" };
    if (this.changeColumn) Object.assign(kinds, { gain: "Those that gain", lose: "Those that lose" });
    const labels = { bounded: "Bounded", spillback: "May spill back", unbounded: "Unbounded", unreachable: "Unreachable" };
    for (const [status, label] of Object.entries(labels)) {
      if (this.data.layers.some(({ trips }) => trips.status.includes(status))) kinds[status] = label;
    }
    byId("only").append(...Object.entries(kinds).map(([value, label]) => new Option(label, value)));
  }

  /** Lists those that gain or lose, the greatest change first. */
  listOnly(which) {
    [byId("only").value, byId("search").value] = [which, ""];
    this.sorting = { column: this.changeColumn, descending: which === "lose" };
    byId("search").oninput();
  }

  show(layer) {
    this.layer = layer;
    this.refresh();
  }

  refresh() {
    const { status, change } = this.layer.trips;
    const { column, descending } = this.sorting;
    const [only, found] = [byId("only").value, this.found.has];
    const sign = { gain: -1, lose: 1 }[only];
    const kept = (trip) => !only || status[trip] === only || change[trip] === sign;
    const keys = status.map((_, trip) => column.key(trip));
    this.listed = [...status.keys()].filter((trip) => kept(trip) && found(trip));
    this.listed.sort((a, b) => (descending ? keys[b] - keys[a] : keys[a] - keys[b]));
    for (const each of this.columns) {
      each.head.classList.toggle("shown", !!this.changeColumn && each.layer === this.layer);
      if (each === column) each.head.setAttribute("aria-sort", descending ? "descending" : "ascending");
      else each.head.removeAttribute("aria-sort");
    }
    if (this.changeColumn) this.changeColumn.head.hidden = this.layer === this.data.layers[0];
    this.turnTo(0);
  }

  turnTo(page) {
    const [first, count] = [page * PAGE_ROWS, this.listed.length];
    const trips = this.listed.slice(first, first + PAGE_ROWS);
    this.page = page;
    this.body.replaceChildren(...trips.map((trip, i) => this.row(trip, first + i)));
    this.markChosen(this.chosen);
    const range = count ? `${number(first + 1)}–${number(first + trips.length)} of ${number(count)}` : "No trips";
    byId("count").textContent = `${range} ${this.found.words}`.trim();
    byId("previous").disabled = !page;
    byId("next").disabled = first + PAGE_ROWS >= count;
    byId("previous").hidden = byId("next").hidden = count <= PAGE_ROWS;
  }

  row(trip, position) {
    const cells = this.columns.map(({ words, text, style, head }) => {
      const className = `${words ? "" : "figure"} ${style?.(trip) ?? ""}`;
      return element("td", { className, hidden: head.hidden }, ...[text(trip)].flat());
    });
    const onclick = () => this.onChoose(trip === this.chosen ? null : trip);
    const onkeydown = (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1, Enter: 0, " ": 0 }[event.key];
      if (step === undefined) return;
      event.preventDefault();
      this.moveTo(position + step);
    };
    return element("tr", { tabIndex: 0, onclick, onkeydown }, ...cells);
  }

  moveTo(position) {
    if (position < 0 || position >= this.listed.length) return;
    this.turnTo(Math.floor(position / PAGE_ROWS));
    this.body.children[position % PAGE_ROWS].focus();
    this.onChoose(this.listed[position]);
  }

  markChosen(trip) {
    this.chosen = trip;
    [...this.body.children].forEach((row, i) => {
      row.setAttribute("aria-current", this.listed[this.page * PAGE_ROWS + i] === trip);
    });
  }
}
