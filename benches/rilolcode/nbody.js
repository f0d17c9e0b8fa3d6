const n = Number(require("fs").readFileSync(0, "utf8"));

class Body {
  constructor(x, y, z, vx, vy, vz, mass) {
    this.x = x;
    this.y = y;
    this.z = z;
    this.vx = vx;
    this.vy = vy;
    this.vz = vz;
    this.mass = mass;
  }
}

function advance(bodies, dt) {
  for (let i = 0; i < bodies.length; i++) {
    const a = bodies[i];
    for (let k = i + 1; k < bodies.length; k++) {
      const b = bodies[k];
      const dx = a.x - b.x, dy = a.y - b.y, dz = a.z - b.z;
      const squared = dx * dx + dy * dy + dz * dz;
      const pull = dt / (squared * Math.sqrt(squared));
      a.vx -= dx * b.mass * pull;
      a.vy -= dy * b.mass * pull;
      a.vz -= dz * b.mass * pull;
      b.vx += dx * a.mass * pull;
      b.vy += dy * a.mass * pull;
      b.vz += dz * a.mass * pull;
    }
  }
  for (const body of bodies) {
    body.x += dt * body.vx;
    body.y += dt * body.vy;
    body.z += dt * body.vz;
  }
}

const system = [new Body(0, 0, 0, 0, 0, 0, 40)];
for (let planet = 1; planet <= 4; planet++) {
  const radius = 5.5 * planet;
  system.push(new Body(radius, 0, 0.1 * planet, 0, Math.sqrt(40 / radius), 0.01, 0.02 / planet));
}
for (let step = 0; step < n; step++) advance(system, 0.01);
for (const body of system) console.log(Math.floor(body.x * 1000000));
