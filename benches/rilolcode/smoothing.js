function convolve(signal, taps) {
  const result = [];
  for (let i = 0; i < signal.length; i++) {
    let sum = 0;
    for (let k = 0; k < taps.length; k++) sum += taps[k] * signal[i < k ? i - k + signal.length : i - k];
    result.push(sum);
  }
  return result;
}
function normalise(signal) {
  let peak = 0;
  for (const x of signal) peak = Math.max(peak, Math.abs(x));
  for (let i = 0; i < signal.length; i++) signal[i] /= peak;
}
const n = Number(require("fs").readFileSync(0, "utf8"));
const taps = [];
for (let k = 1; k <= 24; k++) taps.push(1 / k);
let signal = [];
for (let i = 1; i <= 5000; i++) signal.push(((i * i) % 1009) / 500 - 1);
for (let round = 0; round < n; round++) {
  signal = convolve(signal, taps);
  normalise(signal);
}
console.log(Math.floor(signal[1234] * 1000000000));
