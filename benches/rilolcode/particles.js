class Vector {
  constructor(x, y) {
    this.x = x;
    this.y = y;
  }
  plus(other) {
    return new Vector(this.x + other.x, this.y + other.y);
  }
  times(factor) {
    return new Vector(this.x * factor, this.y * factor);
  }
}
class Particle {
  constructor(position, velocity) {
    this.position = position;
    this.velocity = velocity;
    this.bounces = 0;
  }
  move(gravity, dt) {
    const force = gravity.plus(this.velocity.times(-0.01));
    this.velocity = this.velocity.plus(force.times(dt));
    this.position = this.position.plus(this.velocity.times(dt));
    if (this.position.y < 0) {
      this.position.y = -this.position.y;
      this.velocity.y = -this.velocity.y;
      this.bounces++;
    }
    if (Math.abs(this.position.x) > 50) this.velocity.x = -this.velocity.x;
  }
}
const n = Number(require("fs").readFileSync(0, "utf8"));
const particles = [];
for (let i = 1; i <= 500; i++)
  particles.push(new Particle(new Vector(i / 20, 1.5 + (i % 17)), new Vector((i % 7) - 3.5, i / 100)));
const gravity = new Vector(0, -9.8);
for (let step = 0; step < n; step++) for (const particle of particles) particle.move(gravity, 0.005);
console.log(particles.reduce((bounces, particle) => bounces + particle.bounces, 0));
