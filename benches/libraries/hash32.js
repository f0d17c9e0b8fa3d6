const n = Number(require("fs").readFileSync(0, "utf8"));
function main() {
  const table = [];
  for (let byte = 0; byte < 256; byte++) {
    let entry = byte;
    for (let bit = 0; bit < 8; bit++) entry = (entry >>> 1) ^ (entry & 1 ? 0xedb88320 : 0);
    table.push(entry);
  }
  let [state, crc, fnv] = [2463534242 | 0, -1, 2166136261 | 0];
  for (let i = 0; i < n; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const byte = state & 255;
    crc = table[(crc ^ byte) & 255] ^ (crc >>> 8);
    fnv = Math.imul(fnv ^ byte, 16777619);
  }
  console.log(`${~crc >>> 0} ${fnv >>> 0}`);
}
main();
