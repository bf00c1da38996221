-- Argo CD's health check for every kind. It needs none of Lua's standard libraries.
local status = obj.status or {}
local conditions = status.conditions or {}

local byType = {}
for i = 1, #conditions do
  byType[conditions[i].type] = conditions[i]
end

local ready = byType.Ready
if ready == nil or status.observedGeneration ~= obj.metadata.generation then
  return { status = "Progressing", message = "The operator has not seen this generation yet." }
end

local health = "Progressing"
if ready.status == "True" then
  health = "Healthy"
elseif ready.reason == "Paused" then
  health = "Suspended"
elseif byType.Stalled ~= nil and byType.Stalled.status == "True" then
  health = "Degraded"
end
return { status = health, message = ready.reason .. ": " .. (ready.message or "") }
