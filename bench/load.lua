-- The script for wrk. Its argument is a file of requests, each a line of method, path, body, tag and authorization.
local requests, waiting = {}, {}

local function format(method, path, body, tag, authorization)
  local headers = { ["Content-Type"] = "application/json", ["Authorization"] = authorization, ["If-Match"] = tag }
  return wrk.format(method, path, headers, body)
end

function init(arguments)
  for line in io.lines(arguments[1]) do
    local method, path, body, tag, authorization = line:match("([^\t]*)\t([^\t]*)\t([^\t]*)\t([^\t]*)\t([^\t]*)")
    requests[#requests + 1] = format(method, path, body ~= "" and body or nil, tag ~= "" and tag or nil,
      authorization ~= "" and authorization or nil)
    if tag ~= "" then waiting = { body = body } end
  end
  local first, last = 0, #requests
  if not waiting.body then
    response = nil
    request = function() return requests[math.random(last)] end
    return
  end
  -- A conditional write needs the tag that the last one gave, so each item goes to the back of a queue with its new tag.
  request = function()
    first = first + 1
    local due = requests[first]
    requests[first] = nil
    return due
  end
  response = function(status, headers, body)
    last = last + 1
    requests[last] = format("PATCH", "/items/" .. (body:match('"id":"(%w+)"') or "lost"), waiting.body, headers["ETag"])
  end
end

function response() end

function done(summary, latency)
  local errors = summary.errors
  io.write(string.format("RESULT %f %d %d %d\n", summary.requests / summary.duration * 1e6, latency:percentile(50),
    latency:percentile(99), errors.connect + errors.read + errors.write + errors.status + errors.timeout))
end
