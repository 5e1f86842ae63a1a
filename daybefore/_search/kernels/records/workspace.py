"""The records of one thread's working memory. None of them is part of a plan."""

from daybefore._search.kernels.records.layout import FloatPair, Long, Pair, Row

STRINGS, NEW_TRIP, WHOLE_TRIP, TRUCK_STOP, REFEED, RESOURCE, SPLIT = range(7)
EXCHANGE_FREIGHTERS, EXCHANGE_TRUCKS, RETYPE, TRADE_HOMES, CROSS = range(7, 12)


class Settings(Row):
    """What the driver asks of the kernels."""

    temperature: float
    absence_price: float  # What a missing demand costs at first; 0 where none may go missing.
    idle_price: float  # What a pinned truck stop costs while it brings nothing.
    handover_price: float  # What an insertion is willing to pay to avoid one more hand-over.
    far_price: float  # An insertion that is dearer than this looks beyond the neighbours' trips.
    sunk: FloatPair  # What each vehicle under a cap is taken to cost, used or not.
    vehicle_cap: Pair
    goal: int  # Stop at a sound plan with no more demands missing than this.
    exact_timing: bool  # Price hours and nuisance by the planned times, not by bounds.
    keep_times: bool  # Leave the times of the vehicles that the search began with.
    collecting: bool
    audit: bool


class Control(Row):
    """The kernels' counters and whims, and the lengths of their lists."""

    random: Long
    origin: Long  # `random` when the iteration began.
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
    forgotten_count: int
    offer_count: int
    pending_count: int
    waiting_count: int
    unfed_count: int
    chosen_count: int
    draft_count: int
    seen_count: int
    stay_count: int
    ruined_count: int
    find_count: int
    hint_count: int
    failed_stop: int  # The stop at which the last failure showed.
    banned_site: int
    favoured_type: Pair
    careful: bool  # Settle gaps and bays after each insertion.


class Tuning(Row):
    """The search's parameters; see `daybefore._search.phases.tuning`."""

    mean_removed: float
    longest_string: float
    split_string_rate: float
    blink_rate: float
    by_time_rate: float
    careful_rate: float
    absence_growth: float
    waiting_seed_rate: float
    waiting_focus_rate: float
    far_rate: float
    far_waiting_rate: float
    disorder_s: float
    waiting_per_iteration: int
    trips_scanned: int
    neighbours_scanned: int
    sources_scanned: int
    vehicles_scanned: int
    satellites_scanned: int
    patience: int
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


class Find(Row):
    """How an iteration that was kept began; see `scouting`."""

    random: Long
    focus: int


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


class Pending(Row):
    """A demand that waits to be inserted, or a customer stop that waits to be fed."""

    key: float
    number: int
    was_waiting: bool


class Request(Row):
    """The insertion that is being priced."""

    limit: float
    demand: int
    pieces: int
    least_pieces: int
    customer: int  # Set where the customer stop exists, and only its feed is wanted.
    only_site: int
    only_feed: int
    whole: bool  # Split no further than the vehicles' sizes force.
    new_trip: bool  # Join no trip that exists.
    wide: bool  # Look everywhere, not only nearby.


class Offer(Row):
    """A way to insert a demand, or a lower bound on a family of ways; `step` says which."""

    price: float  # What offers are ranked by: the cost, scaled up for a part of the demand.
    cost: float
    early: float  # The loading can start between these two.
    late: float
    step: int
    pieces: int
    after: int  # The freighter's stop that the new ones follow; NONE for a new freighter.
    loading: int  # NONE for a new trip.
    site: int
    type: int
    depot: int
    feed: int
    truck_after: int
    truck_type: int
    zone: int
