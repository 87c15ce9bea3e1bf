"""Networks, demand, counts and detector data as pandas holds them."""

import networkx as nx
import numpy as np
import pytest

import roadbound
from roadbound import InputError

pd = pytest.importorskip("pandas")

A, B, C = 5_000_000_001, 5_000_000_002, 5_000_000_003


@pytest.fixture
def graph():
    """Two roads of 60 s in a row, which pass a car every 2 s. A slower one is beside the first."""
    graph = nx.MultiDiGraph()
    graph.add_edges_from([(A, B), (B, C)], length_m=1000, speed_kph=60)
    graph.add_edge(A, B, length_m=2000, speed_kph=60)
    return graph


def trips(**columns):
    rows = {"origin": [A, B], "destination": [B, C], "rate_vph": [900, 1.125], "burst": [10, 5]}
    return pd.DataFrame(rows | columns, index=[7, 3])


def listed(demand, **options):
    found = roadbound.load_demand(demand, **options)
    return sorted((int(t.origin), int(t.destination), t.rate_vph) for t in found)


@pytest.mark.parametrize(
    "shape",
    [
        lambda frame: frame,
        lambda frame: frame.astype(float),
        lambda frame: frame.astype(str),
        lambda frame: frame.astype("category"),
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.assign(duration_s=np.nan),
        lambda frame: frame.assign(duration_s=np.nan).to_dict("records"),
        lambda frame: frame.assign(path=[[A, B], (B, C)]),
        lambda frame: frame.set_index(["origin", "destination"]),
        lambda frame: frame.rename(columns={"origin": "From", "destination": "To"}),
        roadbound.load_demand,
    ],
)
def test_a_list_of_trips(graph, shape):
    result = roadbound.analyze(graph, shape(trips()))
    assert [trip.max_travel_time_s for trip in result.trips] == pytest.approx([80, 70])
    assert [trip.rate_vph for trip in result.trips] == [900, 1.125]
    assert result.warnings == []


@pytest.mark.parametrize(
    "shape",
    [
        lambda rates: rates,
        lambda rates: rates.swaplevel(),
        lambda rates: rates.to_dict(),
        lambda rates: rates.unstack(),
        lambda rates: rates.unstack().T,
        lambda rates: rates.unstack().rename_axis(index=None, columns=None),
        lambda rates: rates.unstack().rename_axis(columns=None).rename(columns=str),
        lambda rates: rates.reset_index().pivot_table("rate_vph", *rates.index.names, margins=True),
        lambda rates: rates.unstack().reindex(index=[A, B, C], columns=[A, B, C]).reset_index(),
    ],
)
def test_rates_by_pair_and_matrices_that_need_not_be_square(shape):
    rates = trips().groupby(["origin", "destination"]).rate_vph.sum()
    assert listed(shape(rates)) == [(A, B, 900), (B, C, 1.125)]


def test_a_list_with_no_header_is_not_taken_for_a_matrix():
    with pytest.raises(InputError, match="no column origin or destination, only 0, 1, 2"):
        roadbound.load_demand(pd.DataFrame([[0, 1, 900], [1, 2, 400]]))


def test_columns_of_other_names():
    frame = trips(AM=[30, 40])
    assert listed(frame, columns={"rate_vph": "AM"}) == [(A, B, 30), (B, C, 40)]


def test_timestamps_and_durations():
    times = pd.to_datetime(["2025-03-03 23:59:00", "2025-03-04 00:00:30"])
    cars = pd.DataFrame({"origin": A, "destination": B, "depart": times})
    assert roadbound.load_demand(cars)[0].departures_s == (86_340, 86_430)
    assert roadbound.load_demand(trips(duration_s=pd.Timedelta("15min")))[0].duration_s == 900


@pytest.mark.parametrize(
    ("demand", "message"),
    [
        (trips(origin=[A, np.nan]), "the demand, row 3: origin is empty; fill it in"),
        (trips(rate_vph=[np.nan, 1]), "the demand, row 7: rate_vph is empty; fill it in"),
        (trips(burst=[1, -1]), "the demand, row 3: burst is -1"),
        (trips(destination=[B, 17]), "the demand, row 3: unknown node '17'"),
        (trips().astype("float32"), "column origin: float32 has lost the last digits"),
        (trips().drop(columns="rate_vph"), r"no column rate_vph.*frame\.rename"),
        (trips()[:0], "it has no rows"),
        (trips().to_numpy(), r"pandas\.DataFrame\(matrix, index=origins"),
        (trips().rate_vph, r"row 7: its label is not \(origin, destination\)"),
        (pd.DataFrame({B: [-5]}, index=[A]), f"row {A}, column {B}: rate_vph is -5"),
    ],
)
def test_a_fault_names_the_row_and_the_cure(graph, demand, message):
    with pytest.raises(InputError, match=message):
        roadbound.analyze(graph, demand)


def flows(graph, counts):
    return roadbound.analyze(graph, [], counts=counts).to_frame("roads").flow_vph.to_dict()


@pytest.mark.parametrize(
    "shape",
    [
        lambda counts: counts,
        lambda counts: counts.to_dict(),
        lambda counts: counts.to_frame("flow_vph"),
        lambda counts: counts.rename_axis(["u", "v", "key"]).to_frame("flow_vph"),
        lambda counts: counts.rename_axis(["u", "v", "key"]).reset_index(name="volume") * 1.0,
    ],
)
def test_counts_by_edge_keep_parallel_roads_apart(graph, shape):
    counts = pd.Series({(A, B, 1): 600, (A, B, 0): np.nan, (B, C, 0): 250.125})
    assert flows(graph, shape(counts)) == {(A, B, 0): 0, (A, B, 1): 600, (B, C, 0): 250.125}


def test_a_count_with_no_key_is_for_each_parallel_road(graph):
    assert flows(graph, {(A, B): 600}) == {(A, B, 0): 600, (A, B, 1): 600, (B, C, 0): 0}


def test_a_files_own_column_key_is_no_edges_key(graph, tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text(f"key,from,to,flow_vph\n1,{A},{B},600\n")
    assert flows(graph, path)[A, B, 0] == 600
    path.write_text(f"key,u,v,flow_vph\n1,{A},{B},600\n")
    assert flows(graph, path)[A, B, 0] == 0


def test_counts_that_are_lost_are_told(graph):
    counts = pd.Series({(A, B, 0): 600, (A, B, 5): 600, (B, C, 0): np.nan})
    told = " ".join(roadbound.analyze(graph, [], counts=counts).warnings)
    assert "flow_vph is empty in 1 row" in told
    assert f"no road matches 1 count (row ({A}, {B}, 5)" in told
    with pytest.raises(InputError, match=rf"the counts, row \({A}, {B}, 0\): flow_vph is -600"):
        roadbound.analyze(graph, [], counts=-counts)


def test_every_analysis_takes_counts_and_leaves_the_network_unchanged(graph):
    network = roadbound.load_network(graph)
    notes = list(network.graph["warnings"])
    counts = pd.DataFrame({"u": [B], "v": [C], "flow_vph": [900], "burst": [10], "by": ["us"]})
    demand = trips()[1:]
    # Its own 5 cars and the 10 of the count take 2 s each.
    results = [
        roadbound.analyze(network, demand, counts=counts),
        roadbound.route(network, B, C, demand=demand, counts=counts),
        roadbound.prepare(network, demand, counts=counts).result,
        roadbound.simulate(network, demand, counts=counts, runs=1),
    ]
    assert [r.trips[0].max_travel_time_s for r in results] == pytest.approx([90] * 4)
    assert network.edges[str(B), str(C), 0]["road"].flow_vph is None
    assert network.graph["warnings"] == notes


def test_a_table_of_edges_and_one_of_nodes(graph):
    edges = nx.to_pandas_edgelist(graph).astype(float)
    assert roadbound.route(edges, A, C).nodes == [A, B, C]
    nodes = pd.DataFrame({"policy": ["all_way_stop"]}, index=[B])
    assert str(roadbound.load_network(edges, nodes=nodes).nodes[str(B)]["policy"]) == "all_way_stop"
    edges.loc[2, "length_m"] = -1
    with pytest.raises(InputError, match=r"the edges, row 2 .*length_m is -1"):
        roadbound.load_network(edges)


def test_a_graph_takes_the_options_of_a_file():
    graph = nx.DiGraph([(1, 2, {"LEN": 1, "speed": 60})])
    network = roadbound.load_network(
        graph, columns={"length": "LEN"}, length_unit="mi", speed_unit="mph"
    )
    assert roadbound.route(network, 1, 2).trip.free_flow_s == pytest.approx(60)
    assert graph.edges[1, 2] == {"LEN": 1, "speed": 60}


def test_ids_of_any_type():
    grid = nx.grid_2d_graph(3, 1)
    nx.set_edge_attributes(grid, 100, "length_m")
    assert roadbound.route(grid, (0, 0), (np.int64(2), 0)).nodes == [(0, 0), (1, 0), (2, 0)]
    renumbered = nx.convert_node_labels_to_integers(grid)
    nx.set_node_attributes(renumbered, {0: 2, 1: 1, 2: 0}, "osmid")
    assert roadbound.route(renumbered, 0, 1, path=np.array([0, 1])).nodes == [0, 1]
    assert roadbound.Trip(origin=np.int32(7), destination=np.float64(8)).destination == "8"


def test_detector_data_with_timestamps():
    start = pd.Timestamp("2025-03-03 07:00", tz="Europe/Helsinki")
    cars = pd.Series(start + pd.to_timedelta([0, 1, 2, 30], unit="s"))
    for times in (cars, cars.values, list(cars), list(cars.values), cars.to_frame("timestamp")):
        assert roadbound.fit_burst(1800, times_s=times) == 2
    bins = pd.Series([10, 40, 20], pd.date_range(start, periods=3, freq="min"))
    assert roadbound.fit_burst(1800, counts=bins) == 60
    # With a minute between them, 30 of the cars have drained.
    apart = pd.DataFrame({"time": bins.index[[0, 2]], "count": [40, 40]})
    assert roadbound.fit_burst(1800, counts=apart, bin_s=60) == 50
    with pytest.raises(InputError, match=r"counts, row 2025-03-03 07:01.*: it is empty"):
        roadbound.fit_burst(1800, counts=bins.where(bins < 40))
