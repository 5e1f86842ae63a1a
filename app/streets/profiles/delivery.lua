-- What `truck.lua` and `cargo_bike.lua` share: it turns the description of a vehicle into an
-- OSRM profile. The modules under `lib/` are OSRM's own.

-- OSRM's modules expect these two as globals.
Set = require("lib/set")
Sequence = require("lib/sequence")

local Handlers = require("lib/way_handlers")
local Measure = require("lib/measure")
local Obstacles = require("lib/obstacles")

local Delivery = {}

-- Access, from worst to best. A vehicle enters a street that is ONLY_TO_STOP to reach a place
-- in it, and never as a short cut.
local CLOSED, ONLY_TO_STOP, OPEN = 1, 2, 3
local ACCESS = {
  yes = OPEN, designated = OPEN, permissive = OPEN, official = OPEN, dismount = OPEN,
  delivery = ONLY_TO_STOP, destination = ONLY_TO_STOP, customers = ONLY_TO_STOP,
  discouraged = ONLY_TO_STOP, use_sidepath = ONLY_TO_STOP,
}
local GATE_S = 20

local function tonnes(text)
  local kilograms = Measure.parse_value_kilograms(text)
  return kilograms and kilograms / 1000
end

local function metres(text)
  local length = Measure.parse_value_meters(text)
  return length and (text:find("cm") and length / 100 or length)
end

-- For each measure of a vehicle, the tags that limit it.
local LIMITS = {
  weight_t = { read = tonnes, keys = { "maxweight", "maxweightrating" } },
  axle_load_t = { read = tonnes, keys = { "maxaxleload" } },
  height_m = { read = metres, keys = { "maxheight", "maxheight:physical" } },
  length_m = { read = metres, keys = { "maxlength" } },
  width_m = {
    read = metres,
    keys = { "maxwidth", "maxwidth:physical", "width", "est_width", "opening" },
  },
}

-- The text of a tag in one direction of a way. A node has no direction.
local function tag(element, key, direction)
  return direction and element:get_value_by_key(key .. ":" .. direction)
    or element:get_value_by_key(key)
end

local function is_lifted_for_deliveries(element, key)
  local condition = element:get_value_by_key(key .. ":conditional") or ""
  return condition:find("^none%s*@") and (condition:find("delivery") or condition:find("destination"))
end

local function access_by_size(vehicle, element, direction)
  local access = OPEN
  for measure, size in pairs(vehicle.size) do
    for _, general in ipairs(LIMITS[measure].keys) do
      local own = general .. ":" .. vehicle.classes[1]
      local key = tag(element, own, direction) and own or general
      local text = tag(element, key, direction)
      local limit = text and LIMITS[measure].read(text)
      if limit and limit < size then
        access = math.min(access, is_lifted_for_deliveries(element, key) and ONLY_TO_STOP or CLOSED)
      end
    end
  end
  return access
end

-- A sign may list several values, as in "agricultural;delivery". The best one counts.
local function read_sign(text, private)
  local access = CLOSED
  for value in text:gmatch("[^;%s]+") do
    access = math.max(access, value == "private" and private or ACCESS[value] or CLOSED)
  end
  return access
end

-- What the signs say, and the class of vehicle that they name; or nil where there is no sign.
local function access_by_sign(vehicle, element, direction, private)
  for _, class in ipairs(vehicle.classes) do
    local text = tag(element, class, direction)
    if text and text ~= "unknown" then
      local access = read_sign(text, private)
      if access < OPEN or not vehicle.smaller_classes[class] then
        return access, class
      end
    end
  end
end

local function access_to_way(vehicle, way, highway, direction)
  -- Yards and loading docks lie on private service roads.
  local private = highway == "service" and ONLY_TO_STOP or CLOSED
  local access, class = access_by_sign(vehicle, way, direction, private)
  if vehicle.only_by_sign[highway] and (class == nil or class == "access") then
    return CLOSED
  end
  return math.min(access or OPEN, access_by_size(vehicle, way, direction))
end

local function speed_kmh(vehicle, way, highway, direction)
  local speed = vehicle.speed_kmh(way, highway)
  local sign = tag(way, "maxspeed:" .. vehicle.classes[1], direction) or tag(way, "maxspeed", direction)
  local limit = sign and Measure.parse_value_speed(sign)
  if limit and limit > 0 then
    speed = math.min(speed, limit * vehicle.share_of_speed_limit)
  end
  for key, caps in pairs(vehicle.speed_caps_kmh) do
    speed = math.min(speed, caps[way:get_value_by_key(key)] or speed)
  end
  return speed
end

local function process_way(profile, way, result)
  local vehicle, highway = profile.vehicle, way:get_value_by_key("highway")
  local data = { highway = highway }
  if not (highway and vehicle.speed_kmh(way, highway)) then
    return
  end
  if Handlers.blocked_ways(profile, way, result, data) == false then
    return
  end
  for _, direction in ipairs { "forward", "backward" } do
    local access = access_to_way(vehicle, way, highway, direction)
    local speed = speed_kmh(vehicle, way, highway, direction)
    if access > CLOSED and speed > 0 then
      result[direction .. "_mode"] = vehicle.mode
      result[direction .. "_speed"] = speed
      result[direction .. "_rate"] = speed / 3.6
      result[direction .. "_restricted"] = access == ONLY_TO_STOP
    end
  end
  if not vehicle.may_go_against_one_way(way) then
    Handlers.oneway(profile, way, result, data)
  end
  for _, handler in ipairs { "roundabouts", "classification", "driving_side", "names" } do
    Handlers[handler](profile, way, result, data)
  end
  -- No door opens on a motorway or into a tunnel, however near it lies on the map.
  result.is_startpoint = not vehicle.no_stopping[highway] and way:get_value_by_key("tunnel") ~= "yes"
end

local function process_node(profile, node)
  local vehicle, barrier = profile.vehicle, node:get_value_by_key("barrier")
  local access, class = access_by_sign(vehicle, node, nil, ONLY_TO_STOP)
  -- On a node that is no barrier, `width` and `access` describe a crossing or a door.
  local is_limit = barrier or node:get_value_by_key("maxheight") or node:get_value_by_key("maxweight")
  if is_limit and access_by_size(vehicle, node) == CLOSED then
    obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
  elseif barrier then
    if access == CLOSED or not vehicle.passes(node, barrier, class) then
      obstacle_map:add(node, Obstacle.new(obstacle_type.barrier))
    elseif barrier:find("gate") then
      -- A private gate is for those who have business behind it, so it counts as an hour's detour.
      local detour_s = access == ONLY_TO_STOP and 3600 or 0
      obstacle_map:add(node, Obstacle.new(obstacle_type.gate, obstacle_direction.both, GATE_S, detour_s))
    end
  end
  Obstacles.process_node(profile, node)
end

local function process_turn(profile, turn)
  local vehicle, detour_s = profile.vehicle, 0
  for _, obstacle in pairs(obstacle_map:get(turn.from, turn.via)) do
    turn.duration = turn.duration + obstacle.duration
    detour_s = detour_s + obstacle.weight
  end
  if turn.is_u_turn then
    turn.duration = turn.duration + vehicle.u_turn_s
  elseif turn.number_of_roads > 2 then
    turn.duration = turn.duration + vehicle.right_angle_s * (turn.angle / 90) ^ 2
  end
  turn.weight = math.min(turn.duration + detour_s, constants.max_turn_weight)
  if turn.target_restricted and not turn.source_restricted then
    turn.weight = constants.max_turn_weight
  end
end

-- The table that a profile's file returns to OSRM.
function Delivery.profile(vehicle)
  local function setup()
    return {
      vehicle = vehicle,
      properties = {
        weight_name = "routability",
        process_call_tagless_node = false,
        use_turn_restrictions = true,
        continue_straight_at_waypoint = false,
        traffic_signal_penalty = vehicle.traffic_light_s,
      },
      default_mode = vehicle.mode,
      oneway_handling = true,
      restrictions = vehicle.turn_classes,
      avoid = vehicle.avoid,
      construction_whitelist = Set { "no", "minor", "widening" },
    }
  end
  return {
    setup = setup,
    process_way = process_way,
    process_node = process_node,
    process_turn = process_turn,
  }
end

return Delivery
