"""The records of a search's working memory. None of them is part of a plan."""

from daybefore._search.kernels.records.layout import FloatPair, Long, Pair, Row


class Settings(Row):
    """The prices and limits that the phases of the search set for the kernels."""

    temperature: float
    absence_price: float  # What a missing demand costs at first; 0 where none may go missing.
    idle_price: float  # What a pinned truck stop costs while it moves nothing.
    change_price: float  # What it costs to take a demand from its usual rider.
    second_price: float  # What a second of any vehicle's day costs, so that short days win ties.
    late_price: float  # What one expected late stop costs.
    peak_price: float  # What a second of a freighter's work costs at the busiest time.
    risk_limit: float  # The most late stops that a plan should expect.
    excess_price: float  # What each one beyond that counts for, where plans are ranked.
    usual_lag: float  # The forecast of a typical loading, for trips that have none yet.
    usual_spread: float
    handover_price: float  # What an insertion is willing to pay to avoid one more hand-over.
    far_price: float  # An insertion that is dearer than this looks beyond the neighbours' trips.
    sunk: FloatPair  # What each vehicle under a cap is taken to cost, used or not.
    vehicle_cap: Pair
    no_new_truck_trips: bool
    goal: int  # Stop at a valid plan with no more demands missing than this.
    exact_timing: bool  # Price hours, nuisance and risk by the planned times, not by bounds.
    keep_times: bool  # Leave the times of the vehicles that the search began with.
    collecting: bool  # Keep the trips of accepted plans, to recombine them.
    audit: bool


class Control(Row):
    """The kernels' counters, the random choices of this iteration, and the lengths of lists."""

    random: Long
    clock: Long  # Counts checkpoints.
    change: Long  # Counts attempts to change the plan.
    wave: Long  # Counts propagations.
    scan: Long  # Counts scans that visit each trip or vehicle once.
    trip_scan: Long  # The scan of the insertion that is being priced.
    iterations: Long
    journal_length: Long
    ceiling: float  # The dearest plan that this iteration would accept.
    focus: int  # The demand near which iterations begin for now, or NONE for anywhere.
    touched_count: int
    touched_vehicle_count: int
    invalid_count: int
    candidate_count: int
    ranked_count: int  # How many of the candidates are in the heap already.
    agenda_count: int
    pending_count: int
    waiting_count: int
    truckless_count: int
    chosen_count: int
    draft_count: int
    seen_count: int
    stay_count: int
    ruined_count: int
    failed_stop: int  # The stop at which the last failure showed.
    failed_because: int  # The neighbour that forced its time, or NONE.
    banned_site: int  # Where nothing may be handed over in this iteration.
    favoured_type: Pair  # The type that a new vehicle should have in this iteration.
    opens_trip: bool  # The first demand to be put back in this iteration begins a new trip.
    careful: bool  # Finish the plan, and settle its bays, after each insertion.
    repairing: bool  # Nothing that is done will be undone as a whole.


class Tuning(Row):
    """The search's parameters; see `daybefore._search.phases.tuning`."""

    mean_removed: float
    longest_string: float
    split_string_rate: float
    slack_rate: float  # How often another move comes with a few strings taken out, to make room.
    least_share: float  # Of what taking a demand out saved, putting it back costs at least this.
    blink_rate: float
    by_time_rate: float
    unfit_rate: float  # How often a ruin passes over a trip that may not carry its seed.
    careful_rate: float
    absence_growth: float
    waiting_seed_rate: float
    waiting_focus_rate: float
    far_rate: float
    far_waiting_rate: float
    disorder_s: float
    risk_allowance: float
    other_zone_s: float  # How much further apart two demands count if their zones differ.
    least_detour: float  # What a truck's detour is taken to cost at least, in hand-over prices.
    waiting_per_iteration: int
    trips_scanned: int
    neighbours_scanned: int
    sources_scanned: int
    vehicles_scanned: int
    satellites_scanned: int
    patience: int
    careful_patience: int  # In a crowded city, a new vehicle comes after many ways that fail.
    iterations_per_focus: int  # 0 where each iteration may begin anywhere.


class MoveCount(Row):
    """How often a move is drawn, and what it has brought."""

    share: float
    gain: float
    tried: Long
    improved: Long


class Mark(Row):
    """Notes on a stop that no rollback may undo."""

    change: Long
    wave: Long
    raises: int
    queued: Pair
    moved: bool
    constrained: bool  # In this change, it has gained or lost a neighbour or a limit.
    on_agenda: bool


class SeenTrip(Row):
    """A freighter trip that some accepted plan had. Its demands are in `State.seen_demands`."""

    key: Long
    cost: float
    plan_cost: float  # The least cost of a plan that had it.
    earliest: float  # When it can be loaded.
    latest: float
    duration: float  # From its loading until it is back, with no waiting.
    done: float  # When it is back at the earliest.
    type: int
    site: int
    depot: int
    first: int
    count: int


class Stay(Row):
    """When a visit to a satellite holds its bay."""

    arrive: float
    leave: float
    visit: int


class Queue(Row):
    """A ring of stops to look at again, in one direction of time."""

    head: int
    count: int


class Entry(Row):
    """The number of a demand, a stop or a candidate, with the key by which it is sorted."""

    key: float
    number: int
    was_waiting: bool  # A demand that was missing before this iteration.


class Request(Row):
    """The insertion that is being priced."""

    limit: float  # The most that it may cost.
    price_limit: float  # The same, with the price of the lateness that it causes.
    risk: float  # The late stops that the detour last priced would add.
    exit_s: float  # The drive from that detour's last stop.
    demand: int
    pieces: int
    least_pieces: int
    customer: int  # Set where the customer stop exists, and only its truck is wanted.
    only_site: int
    only_truck_stop: int
    whole: bool  # Split no further than the vehicles' sizes force.
    new_trip: bool  # Join no trip that exists.
    wide: bool  # Look everywhere, not only nearby.


class NewStop(Row):
    """A stop of a detour that is being priced."""

    opens: float
    closes: float
    work: float
    inside: float  # How much of its work must lie inside a window.
    leave_from: float
    drive: float
    parking: float
    reached: float  # When the vehicle can be there and parked.
    early: float  # It can start between these two.
    late: float
    place: int
    first_window: int
    window_count: int


class Candidate(Row):
    """A way to insert a demand, or a lower bound on a family of ways; `step` says which."""

    price: float  # What they are ranked by: cost and risk, scaled up for a part of the demand.
    cost: float
    risk: float
    early: float  # The freighter can meet the truck between these two.
    late: float
    step: int
    pieces: int
    after: int  # The freighter's stop that the new ones follow; NONE for a new freighter.
    trip: int  # NONE for a new trip.
    site: int  # Where the freighter loads the demand, or unloads a pickup.
    loading_site: int
    type: int
    depot: int
    truck_way: int
    truck_after: int
    truck_type: int
    zone: int
    return_zone: int  # Where the truck unloads a pickup.
