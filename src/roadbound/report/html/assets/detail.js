// Where one trip's time goes.

function tripDetail(data, layer, trip, onSpot) {
  const aside = (text) => element("p", { className: "aside" }, text);
  if (trip === null) {
    return layer.trips.time.length ? [aside("Choose a trip to light its path and see where its time goes.")] : [];
  }
  const { time, status, reason, reasons } = layer.trips;
  const { origin, destination } = layer.routes;
  const pair = `${placeName(data, origin[trip])} → ${placeName(data, destination[trip])}`;
  const why = reasons[reason[trip]];
  const parts = [
    element("h2", {}, pair, element("small", {}, layer.name)),
    element("p", {}, verdict(data, layer, trip), why && ` ${why[0].toUpperCase()}${why.slice(1)}.`),
  ];
  const [typical, reliable] = [layer.trips.typical[trip], layer.trips.reliable[trip]];
  if (data.kind !== "all" && typical && reliable) {
    const share = data.confidence ?? "95%";
    parts.push(aside(`Estimates: typically ${clock(typical)}, and ${clock(reliable)} or less for ${share} of trips.`));
  }
  if (data.kind === "route") {
    for (const other of data.layers.filter((each) => each !== layer)) {
      parts.push(aside(`Dashed on the map, the ${other.name}: ${verdict(data, other, trip)}`));
    }
  }
  const legs = legsOf(data, layer, trip);
  if (!legs.length) {
    return status[trip] === "unreachable" ? parts : [...parts, aside("It ends where it starts.")];
  }
  const driving = legs.reduce((sum, leg) => sum + leg.drive, 0);
  const waiting = legs.reduce((sum, leg) => sum + (leg.wait ?? Infinity), 0);
  const unblocked = layer.trips.unblocked[trip];
  const waited = unblocked === null ? null : Math.max(0, Math.ceil(unblocked) - Math.round(driving));
  const blocked = unblocked === null ? 0 : Math.ceil(time[trip]) - Math.ceil(unblocked);
  // Each wait was rounded up to a tenth of a second, which is no difference worth a remark.
  const below = unblocked !== null && unblocked < driving + waiting - 0.1 * (legs.length + 1);
  const upTo = waited === null ? "" : data.confidence ? "an estimated " : "up to ";
  const unless = layer.trips.caveat[trip] ? " if no queue blocks a junction" : "";
  const keys = [`driving ${clock(Math.round(driving))}`, `waiting ${upTo}${clock(waited)}${unless}`];
  if (blocked) keys.push(`${clock(blocked)} more if a queue blocks a junction`);
  return [
    ...parts,
    splitBar([[driving, "drive"], [waited, "wait"], [blocked, "blocked"]], waited === null ? 3 * driving : time[trip]),
    element("p", { className: "aside" }, ...keys.map((text) => element("span", { className: "key" }, text))),
    legTable(data, layer, legs, onSpot),
    status[trip] === "spillback" ? aside("The legs' waits hold if no queue blocks a junction.") : "",
    below ? aside("The trip's time is below the legs' total: no car meets every worst wait in full.") : "",
  ];
}

function verdict({ confidence }, { trips }, trip) {
  const [time, status] = [trips.time[trip], trips.status[trip]];
  if (time === null) return status === "unbounded" ? "Unbounded." : "Unreachable.";
  const takes = confidence ? `An estimated ${clock(time)} or less for ${confidence} of trips` : `At most ${clock(time)}`;
  const other = trips.caveat[trip] ? "" : `, or ${clock(trips.unblocked[trip])}`;
  const unless = status === "spillback" ? `${other} if no queue blocks a junction` : "";
  return `${takes} (free flow ${clock(trips.free[trip])})${unless}.`;
}

/** A part with no bound fills the bar. */
function splitBar(parts, whole) {
  const pieces = parts.map(([seconds, kind]) => {
    const piece = element("span", { className: seconds === null ? "endless" : kind });
    piece.style.flex = seconds === null ? "1" : `0 1 ${(100 * seconds) / (whole || 1)}%`;
    return piece;
  });
  return element("div", { className: "split" }, ...pieces);
}

function legTable(data, layer, legs, onSpot) {
  const finite = legs.reduce((most, leg) => Math.max(most, leg.drive + (leg.wait ?? 0)), 0);
  const longest = legs.some((leg) => leg.wait === null) ? 2 * finite : finite;
  const row = (cell, texts) =>
    element("tr", {}, ...texts.map((text, i) => element(cell, { className: i === 2 || i === 3 ? "figure" : "" }, text)));
  const rows = legs.map(({ road, wait, drive }) => {
    const label = `${roadLabel(data, road)}${layer.roads.spillback[road] ? " △" : ""}`;
    return row("td", [
      element("button", { className: "link", onclick: () => onSpot([road]) }, label),
      layer.policy[data.roads.tail[road]],
      wait === null ? "unbounded" : number(wait, 1),
      number(drive, 1),
      splitBar([[wait, "wait"], [drive, "drive"]], longest),
    ]);
  });
  const wait = `${data.confidence ? "Estimated" : "Longest"} wait to enter (s)`;
  const head = element("thead", {}, row("th", ["Road", "Policy at its start", wait, "Driving (s)", ""]));
  return element("div", { className: "scrolls" }, element("table", {}, head, element("tbody", {}, ...rows)));
}
