// Unpacks what data.py packed.

async function unpack(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i));
  const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const data = await new Response(inflated).json();
  const { nodes, roads } = data;
  for (const xy of [nodes.xy, roads.xy]) {
    for (let i = 2; i < xy.length; i++) xy[i] += xy[i - 2];
  }
  roads.starts = offsets(roads.pointCount);
  const exitCount = nodes.id.map(() => 0);
  for (const tail of roads.tail) exitCount[tail]++;
  nodes.firstExit = offsets(exitCount);
  data.streets = streetsOf(roads);
  for (const routes of data.routes) routes.starts = offsets(routes.hopCount);
  data.layers.forEach((layer, index) => {
    const { before, road, wait } = layer.turns;
    layer.routes = data.routes[index] ?? data.routes[0];
    layer.turnWait = new Map(wait.map((seconds, i) => [turnKey(data, before[i], road[i]), seconds]));
  });
  return data;
}

/** Each street's roads. `own` leaves out those that change their name on the way. */
function streetsOf(roads) {
  const streets = new Map();
  roads.name.forEach((whole, road) => {
    for (const name of whole ? whole.split(" / ") : []) {
      if (!streets.has(name)) streets.set(name, { name, roads: [], own: [] });
      streets.get(name).roads.push(road);
      if (name === whole) streets.get(name).own.push(road);
    }
  });
  return [...streets.values()];
}

function offsets(sizes) {
  const starts = [0];
  for (const size of sizes) starts.push(starts.at(-1) + size);
  return starts;
}

const turnKey = (data, before, road) => before * data.roads.tail.length + road;

function pathOf(data, routes, trip) {
  let node = routes.origin[trip];
  return routes.exit.slice(routes.starts[trip], routes.starts[trip + 1]).map((exit) => {
    const road = data.nodes.firstExit[node] + exit;
    node = data.roads.head[road];
    return road;
  });
}

function legsOf(data, layer, trip) {
  const path = pathOf(data, layer.routes, trip);
  return path.map((road, i) => {
    const key = turnKey(data, path[i - 1] ?? -1, road);
    const wait = layer.turnWait.has(key) ? layer.turnWait.get(key) : 0;
    return { road, wait, drive: layer.roads.drive[road] };
  });
}

const placeName = ({ nodes }, node) => nodes.name[node] || nodes.id[node];

const roadLabel = ({ roads, nodes }, road) =>
  roads.label[road] || roads.name[road] || `${nodes.id[roads.tail[road]]}→${nodes.id[roads.head[road]]}`;
