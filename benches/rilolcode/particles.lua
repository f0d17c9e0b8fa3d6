local Vector, Particle = {}, {}
Vector.__index, Particle.__index = Vector, Particle
local function vector(x, y) return setmetatable({x = x, y = y}, Vector) end
function Vector:plus(other) return vector(self.x + other.x, self.y + other.y) end
function Vector:times(factor) return vector(self.x * factor, self.y * factor) end
function Particle:move(gravity, dt)
  local force = gravity:plus(self.velocity:times(-0.01))
  self.velocity = self.velocity:plus(force:times(dt))
  self.position = self.position:plus(self.velocity:times(dt))
  if self.position.y < 0 then
    self.position.y = -self.position.y
    self.velocity.y = -self.velocity.y
    self.bounces = self.bounces + 1
  end
  if math.abs(self.position.x) > 50 then self.velocity.x = -self.velocity.x end
end
local particles = {}
for i = 1, 500 do
  local position, velocity = vector(i / 20, 1.5 + i % 17), vector(i % 7 - 3.5, i / 100)
  particles[i] = setmetatable({position = position, velocity = velocity, bounces = 0}, Particle)
end
local gravity = vector(0, -9.8)
for _ = 1, io.read("*n") do
  for _, particle in ipairs(particles) do particle:move(gravity, 0.005) end
end
local bounces = 0
for _, particle in ipairs(particles) do bounces = bounces + particle.bounces end
print(bounces)
