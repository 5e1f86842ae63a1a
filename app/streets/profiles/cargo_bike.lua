-- An OSRM profile for a loaded cargo bike, which nobody can carry or lift.

api_version = 4

local Delivery = require("delivery")

-- Put your largest bike's figures here, with its rider and its load.
local SIZE = { weight_t = 0.35, height_m = 1.9, width_m = 1.0, length_m = 2.7 }
local RIDING_KMH, PUSHING_KMH = 16, 4

local SPEEDS_KMH = {
  cycleway = RIDING_KMH, primary = RIDING_KMH, primary_link = RIDING_KMH,
  secondary = RIDING_KMH, secondary_link = RIDING_KMH, tertiary = RIDING_KMH,
  tertiary_link = RIDING_KMH, unclassified = RIDING_KMH, residential = RIDING_KMH,
  trunk = RIDING_KMH, trunk_link = RIDING_KMH, busway = RIDING_KMH,
  service = 12, living_street = 10, track = 10, path = 10, pedestrian = 8, footway = 8,
}
local FOR_WALKERS = Set { "pedestrian", "footway" }
local MAY_RIDE = Set { "yes", "designated", "permissive", "official", "destination", "delivery" }
-- These let an ordinary bicycle through, so `bicycle=yes` on one says nothing of a cargo bike.
local TIGHT_BARRIERS = Set {
  "cycle_barrier", "motorcycle_barrier", "chicane", "kissing_gate", "wicket_gate", "stile",
  "horse_stile", "turnstile", "full-height_turnstile", "log", "step",
}
local CLOSED_BARRIERS = Set {
  "yes", "wall", "fence", "hedge", "retaining_wall", "city_wall", "guard_rail", "ditch", "chain",
  "rope", "debris",
}

local function speed_kmh(way, highway)
  local is_trail = (way:get_value_by_key("mtb:scale") or "0"):find("^[1-6]")
    or (way:get_value_by_key("sac_scale") or ""):find("_hiking")
  if is_trail or way:get_value_by_key("indoor") == "yes" or not SPEEDS_KMH[highway] then
    return nil
  end
  local sign = way:get_value_by_key("cargo_bike") or way:get_value_by_key("bicycle")
  if sign == "dismount" or (FOR_WALKERS[highway] and not MAY_RIDE[sign]) then
    return PUSHING_KMH
  end
  return SPEEDS_KMH[highway]
end

-- `class` is the class of vehicle that a sign on the barrier lets through, if there is one.
local function passes(node, barrier, class)
  if TIGHT_BARRIERS[barrier] then
    return class == "cargo_bike"
  elseif barrier == "kerb" then
    return node:get_value_by_key("kerb") ~= "raised"
  end
  return not CLOSED_BARRIERS[barrier] or class ~= nil
end

local function may_go_against_one_way(way)
  if way:get_value_by_key("oneway:cargo_bike") or way:get_value_by_key("oneway:bicycle") then
    return false -- OSRM's own handler reads these two.
  end
  for _, key in ipairs { "cycleway", "cycleway:left", "cycleway:right" } do
    local against = way:get_value_by_key(key .. ":oneway")
    if (way:get_value_by_key(key) or ""):find("^opposite") or against == "-1" or against == "no" then
      return true
    end
  end
  return false
end

return Delivery.profile {
  mode = mode.cycling,
  size = SIZE,
  -- The tags that give or refuse access, the most specific first.
  classes = { "cargo_bike", "bicycle", "vehicle", "access" },
  smaller_classes = Set {},
  turn_classes = Sequence { "cargo_bike", "bicycle" },
  only_by_sign = Set { "trunk", "trunk_link", "busway" },
  -- A door is reached from its street: many a pavement is mapped with no way on to it.
  no_stopping = Set { "footway" },
  avoid = Set { "construction", "proposed", "reversible", "impassable", "motorroad" },

  speed_kmh = speed_kmh,
  share_of_speed_limit = 1,
  -- A cap of 0 closes the street.
  speed_caps_kmh = {
    surface = {
      sett = 10, cobblestone = 8, unhewn_cobblestone = 6, compacted = 13, fine_gravel = 12,
      gravel = 8, unpaved = 8, dirt = 6, ground = 6, grass = 4, sand = 0, mud = 0,
    },
    smoothness = { bad = 10, very_bad = 6, horrible = 0, very_horrible = 0, impassable = 0 },
  },
  right_angle_s = 3,
  u_turn_s = 10,
  traffic_light_s = 10,

  passes = passes,
  may_go_against_one_way = may_go_against_one_way,
}
