// Keeps the map, the list and the detail on the same layer and trip.

function start(data) {
  const isRoute = data.kind === "route";
  let [layer, trip] = [data.layers[0], null];
  byId("explorer").hidden = false;
  byId("trips").hidden = isRoute;
  const map = new RoadMap(data);
  const list = isRoute ? null : new TripList(data, choose, showFound);

  function light() {
    const path = (each) => (each && trip !== null ? pathOf(data, each.routes, trip) : []);
    const other = isRoute && data.layers.find((each) => each !== layer);
    const ends = trip === null ? [] : [layer.routes.origin[trip], layer.routes.destination[trip]];
    map.show(layer, { path: path(layer), otherPath: path(other), ends, spotted: [] });
    byId("detail").replaceChildren(...tripDetail(data, layer, trip, spot));
  }

  function choose(chosen) {
    trip = chosen;
    list?.markChosen(trip);
    light();
    map.goTo([...map.lit.path, ...map.lit.otherPath]);
  }

  function showFound(roads) {
    map.show(layer, { found: roads });
    if (trip === null) map.goTo(roads);
  }

  function spot(roads) {
    map.show(layer, { spotted: roads });
    map.goTo(roads);
    const { top, bottom } = byId("map").getBoundingClientRect();
    if (top < 0 || bottom > innerHeight) byId("explorer").scrollIntoView();
  }

  function switchTo(index) {
    layer = data.layers[index];
    for (const button of document.querySelectorAll("[aria-pressed]")) {
      button.setAttribute("aria-pressed", +button.dataset.layer === index);
    }
    for (const section of document.querySelectorAll("[data-shown-in]")) {
      section.hidden = +section.dataset.shownIn !== index;
    }
    list?.show(layer);
    light();
  }

  for (const button of document.querySelectorAll("[data-layer]")) {
    button.onclick = () => {
      switchTo(+button.dataset.layer);
      if (!button.dataset.only) return;
      list.listOnly(button.dataset.only);
      byId("trips").scrollIntoView({ block: "nearest" });
    };
  }
  for (const button of document.querySelectorAll("[data-from]")) {
    const [{ tail, head }, { from, to }] = [data.roads, button.dataset];
    button.onclick = () => spot([...tail.keys()].filter((road) => tail[road] === +from && head[road] === +to));
  }
  for (const button of document.querySelectorAll("[data-roads]")) {
    button.onclick = () => spot(button.dataset.roads.split(" ").map(Number));
  }
  addEventListener("keydown", (event) => event.key === "Escape" && !isRoute && choose(null));
  choose(isRoute ? 0 : null);
  byId("waiting").remove();
}

start(await unpack(byId("data").textContent));
