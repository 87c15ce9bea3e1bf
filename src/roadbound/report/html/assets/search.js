// Finds trips by the places where they start and end, and by the streets that they use.

/** Without case, accents or spacing, and with "and" as "&". */
const simplified = (text) =>
  text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().replace(/\s*&\s*|\s+and\s+/g, " & ").replace(/\s+/g, " ").trim();

class Search {
  constructor(data, routes) {
    Object.assign(this, { data, routes });
  }

  /**
   * "A > F" finds the trips from A to F. A street or a corner finds those that touch it, and any
   * other place those from or to it. A whole name beats a part.
   */
  find(typed) {
    const text = simplified(typed);
    if (!text) return { has: () => true, roads: [], words: "" };
    const { data, routes } = this;
    const { origin, destination } = routes;
    this.places ??= data.nodes.id.map((id, node) => [id, data.nodes.name[node]].map(simplified));
    this.streets ??= data.streets.map((street) => ({ ...street, key: simplified(street.name) }));

    const { nodes, streets, corner } = this.match(text);
    const split = text.search(/[>→]/);
    if (split >= 0 && !nodes.size) {
      const [from, to] = [text.slice(0, split), text.slice(split + 1)].map((end) => this.match(end.trim()).nodes);
      return { has: (trip) => from.has(origin[trip]) && to.has(destination[trip]), roads: [], words: "" };
    }
    const { tail, head } = data.roads;
    const meeting = () => [...tail.keys()].filter((road) => nodes.has(tail[road]) || nodes.has(head[road]));
    const roads = new Set(corner ? meeting() : streets.flatMap((street) => street.roads));
    const ends = (trip) => nodes.has(origin[trip]) || nodes.has(destination[trip]);
    const drives = (trip) => roads.size > 0 && pathOf(data, routes, trip).some((road) => roads.has(road));
    const which = streets.length === 1 ? streets[0].name : `${number(streets.length)} streets`;
    const words = corner ? "from, to or through it" : streets.length ? `from, to or along ${which}` : "";
    return { has: (trip) => ends(trip) || drives(trip), roads: [...roads], words };
  }

  match(text) {
    const { data, places } = this;
    const fitting = (fits) => [...places.keys()].filter((node) => places[node].some(fits));
    const whole = text ? fitting((name) => name === text) : [];
    if (whole.length) return { nodes: new Set(whole), streets: [], corner: !data.nodes.onMap[whole[0]] };
    const streets = this.streetsCalled(text);
    if (!streets.length && text.includes(" &")) {
      const [first, ...others] = text.split(" &").map((part) => this.nodesOn(this.streetsCalled(part.trim())));
      const corners = [...first].filter((node) => others.every((nodes) => nodes.has(node)));
      if (corners.length) return { nodes: new Set(corners), streets, corner: true };
    }
    const parts = streets.some(({ key }) => key === text) ? [] : fitting((name) => name.includes(text));
    return { nodes: new Set([...parts, ...this.nodesOn(streets)]), streets };
  }

  streetsCalled(text) {
    const whole = this.streets.filter(({ key }) => key === text);
    return whole.length ? whole : this.streets.filter(({ key }) => key.includes(text));
  }

  nodesOn(streets) {
    const { tail, head } = this.data.roads;
    return new Set(streets.flatMap(({ roads }) => roads.flatMap((road) => [tail[road], head[road]])));
  }
}
