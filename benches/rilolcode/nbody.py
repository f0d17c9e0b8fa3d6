from math import floor, sqrt


class Body:
    def __init__(self, x, y, z, vx, vy, vz, mass):
        self.x, self.y, self.z = x, y, z
        self.vx, self.vy, self.vz = vx, vy, vz
        self.mass = mass


def advance(bodies, dt):
    for i, a in enumerate(bodies):
        for b in bodies[i + 1:]:
            dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
            squared = dx * dx + dy * dy + dz * dz
            pull = dt / (squared * sqrt(squared))
            a.vx -= dx * b.mass * pull
            a.vy -= dy * b.mass * pull
            a.vz -= dz * b.mass * pull
            b.vx += dx * a.mass * pull
            b.vy += dy * a.mass * pull
            b.vz += dz * a.mass * pull
    for body in bodies:
        body.x += dt * body.vx
        body.y += dt * body.vy
        body.z += dt * body.vz


system = [Body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 40.0)]
for planet in range(1, 5):
    radius = 5.5 * planet
    system.append(Body(radius, 0.0, 0.1 * planet, 0.0, sqrt(40.0 / radius), 0.01, 0.02 / planet))
for _ in range(int(input())):
    advance(system, 0.01)
for body in system:
    print(floor(body.x * 1000000))
