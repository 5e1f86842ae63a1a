-- An OSRM profile for a delivery truck in a city.

api_version = 4

local Delivery = require("delivery")

-- Put your largest truck's figures here. The weight is the most that it may weigh when loaded.
local SIZE = { weight_t = 7.5, axle_load_t = 5, height_m = 3.4, width_m = 2.4, length_m = 7.5 }

local SPEEDS_KMH = {
  motorway = 80, motorway_link = 40, trunk = 60, trunk_link = 35,
  primary = 40, primary_link = 25, secondary = 35, secondary_link = 22,
  tertiary = 30, tertiary_link = 20, unclassified = 22, residential = 20,
  service = 10, living_street = 7, pedestrian = 5, track = 8, busway = 25,
}
local OPENING_BARRIERS = Set {
  "gate", "lift_gate", "swing_gate", "sliding_gate", "entrance", "toll_booth", "border_control",
  "cattle_grid", "sally_port", "arch", "no",
}
local LOW_KERBS = Set { "flush", "lowered", "no" }

local function speed_kmh(way, highway)
  if way:get_value_by_key("service") ~= "emergency_access" and way:get_value_by_key("narrow") ~= "yes" then
    return SPEEDS_KMH[highway]
  end
end

-- `class` is the class of vehicle that a sign on the barrier lets through, if there is one.
local function passes(node, barrier, class)
  if barrier == "height_restrictor" then
    return node:get_value_by_key("maxheight") ~= nil
  elseif barrier == "kerb" then
    return LOW_KERBS[node:get_value_by_key("kerb")] or node:get_value_by_key("highway") == "crossing"
  end
  return OPENING_BARRIERS[barrier] or (class ~= nil and class ~= "access")
end

return Delivery.profile {
  mode = mode.driving,
  size = SIZE,
  -- The tags that give or refuse access, the most specific first.
  classes = { SIZE.weight_t > 3.5 and "hgv" or "goods", "goods", "motorcar", "motor_vehicle", "vehicle", "access" },
  -- A ban on these holds for a truck too, but leave for them is none for a truck.
  smaller_classes = Set(SIZE.weight_t > 3.5 and { "goods", "motorcar" } or {}),
  turn_classes = Sequence { SIZE.weight_t > 3.5 and "hgv" or "goods", "motorcar", "motor_vehicle", "vehicle" },
  only_by_sign = Set { "pedestrian", "track", "busway" },
  no_stopping = Set { "motorway", "motorway_link" },
  avoid = Set { "area", "construction", "proposed", "reversible", "impassable" },

  speed_kmh = speed_kmh,
  share_of_speed_limit = 0.8,
  -- A cap of 0 closes the street.
  speed_caps_kmh = {
    surface = {
      sett = 25, cobblestone = 15, unhewn_cobblestone = 10, compacted = 25, gravel = 20,
      unpaved = 20, dirt = 10, ground = 10, grass = 0, sand = 0, mud = 0,
    },
    smoothness = { bad = 20, very_bad = 10, horrible = 0, very_horrible = 0, impassable = 0 },
  },
  right_angle_s = 6,
  u_turn_s = 60,
  traffic_light_s = 10,

  passes = passes,
  may_go_against_one_way = function() return false end,
}
