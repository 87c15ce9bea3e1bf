"""A ``.net.xml`` as it is written: edges with lanes, and the links between lanes."""

from __future__ import annotations

from dataclasses import dataclass, field

from roadbound.io.sumo.elements import Element, read_elements, read_root
from roadbound.io.sumo.vehicle_classes import CAR, Classes, allowed
from roadbound.io.text_files import FileName

_REBUILD = "build the network again with netconvert"


@dataclass(slots=True, eq=False)
class Lane:
    edge: Edge
    index: int
    length_m: float
    speed_mps: float
    classes: Classes
    links: list[Link] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Edge:
    id: str
    function: str
    element: Element
    lanes: list[Lane] = field(default_factory=list)

    @property
    def counted(self) -> list[Lane]:
        """The lanes for cars, from the kerb; if there are none, those for other motor vehicles."""
        lanes = [lane for lane in self.lanes if lane.classes]
        return [lane for lane in lanes if CAR in lane.classes] or lanes


@dataclass(slots=True, eq=False)
class Link:
    """A ``<connection>``. ``via`` are its lanes inside the junction, in order."""

    element: Element
    start: Lane
    end: Lane
    classes: Classes
    via: list[Lane] = field(default_factory=list)
    gives_way_to: list[Link] = field(default_factory=list)

    @property
    def state(self) -> str:
        """Its right of way where no signal is in force."""
        return self.element.values.get("state", "M")

    @property
    def signal_index(self) -> int | None:
        """Its letter in the state of a phase."""
        if not self.element.values.get("tl"):
            return None
        index = self.element.count("linkIndex", -1, least=-1)
        return index if index >= 0 else None


@dataclass
class NetFile:
    """``roads`` are the edges that a motor vehicle may use."""

    root: Element
    edges: dict[str, Edge] = field(default_factory=dict)
    roads: dict[str, Edge] = field(default_factory=dict)
    lanes: dict[str, Lane] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    junctions: dict[str, Element] = field(default_factory=dict)
    others: list[Element] = field(default_factory=list)

    def all(self, tag: str) -> list[Element]:
        return [element for element in self.others if element.tag == tag]


def read_net_file(path: FileName) -> NetFile:
    net = NetFile(read_root(path))
    if net.root.tag != "net":
        raise net.root.error("this is no SUMO network; give a .sumocfg, or a .net.xml")
    connections = []
    for element in read_elements(path):
        if element.tag == "edge":
            _add_edge(net, element)
        elif element.tag == "connection":
            connections.append(element)
        elif element.tag != "junction":
            net.others.append(element)
        elif element.text("id") in net.junctions:
            raise element.error(f"another junction has this id; {_REBUILD}")
        elif element.values.get("type") != "internal":
            net.junctions[element.values["id"]] = element
    if not net.roads:
        raise net.root.error("there are no roads for cars; give a network that has some")
    for edge in net.roads.values():
        for end in ("from", "to"):
            edge.element.look_up("junction", edge.element.text(end), net.junctions, _REBUILD)
    for element in connections:
        _add_link(net, element)
    for link in net.links:
        _follow_via(net, link)
    for junction in net.junctions.values():
        _read_right_of_way(net, junction)
    return net


def _add_edge(net: NetFile, element: Element) -> None:
    edge = Edge(element.text("id"), element.values.get("function", "normal"), element)
    if net.edges.setdefault(edge.id, edge) is not edge:
        raise element.error(f"another edge has this id; {_REBUILD}")
    for index, child in enumerate(element.all("lane")):
        length, speed = child.number("length", least=0), child.number("speed", least=0)
        edge.lanes.append(Lane(edge, index, length, speed, allowed(child)))
        net.lanes[child.text("id")] = edge.lanes[-1]
    if not edge.lanes:
        raise element.error(f"it has no lanes; {_REBUILD}")
    element.children = []
    if edge.function not in ("internal", "crossing", "walkingarea") and edge.counted:
        net.roads[edge.id] = edge


def _add_link(net: NetFile, element: Element) -> None:
    ends = []
    for side in ("from", "to"):
        edge = element.look_up("edge", element.text(side), net.edges, _REBUILD)
        index = element.count(f"{side}Lane")
        if index >= len(edge.lanes):
            raise element.error(f"edge {edge.id!r} has no lane {index}; {_REBUILD}")
        ends.append(edge.lanes[index])
    start, end = ends
    of_roads = start.edge.id in net.roads and end.edge.id in net.roads
    if of_roads and start.edge.element.values["to"] != end.edge.element.values["from"]:
        raise element.error(f"{start.edge.id!r} and {end.edge.id!r} do not meet; {_REBUILD}")
    start.links.append(Link(element, start, end, start.classes & end.classes & allowed(element)))
    net.links.append(start.links[-1])


def _follow_via(net: NetFile, link: Link) -> None:
    step: Link | None = link
    while step and (name := step.element.values.get("via")):
        lane = step.element.look_up("lane", name, net.lanes, _REBUILD)
        if lane in link.via:
            raise step.element.error(f"its via lanes run in a circle; {_REBUILD}")
        link.via.append(lane)
        link.classes &= lane.classes
        step = lane.links[0] if lane.links else None


def _read_right_of_way(net: NetFile, junction: Element) -> None:
    """The rows number the links lane by lane, and a response has link 0 at its right end."""
    requests = junction.all("request")
    if not requests:
        return
    links = [
        link
        for name in junction.values.get("incLanes", "").split()
        for link in junction.look_up("lane", name, net.lanes, _REBUILD).links
        if link.end.edge.function != "walkingarea"
        and (link.start.edge.function != "walkingarea" or link.end.edge.function == "crossing")
    ]
    if sorted(request.count("index") for request in requests) != list(range(len(links))):
        raise junction.error(
            f"it has {len(links)} connections, and its {len(requests)} request rows do not number "
            f"them from 0; {_REBUILD}"
        )
    for request in requests:
        response = request.text("response")
        if len(response) != len(links) or response.strip("01"):
            raise request.error(f"response must be {len(links)} digits, each 0 or 1; {_REBUILD}")
        links[request.count("index")].gives_way_to = [
            link for link, digit in zip(links, reversed(response), strict=True) if digit == "1"
        ]
    junction.children = []
