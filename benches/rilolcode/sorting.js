const n = Number(require("fs").readFileSync(0, "utf8"));

function mergeSort(items, low, high) {
  if (high - low === 1) return [items[low]];
  const middle = (low + high) >> 1;
  const left = mergeSort(items, low, middle), right = mergeSort(items, middle, high);
  const merged = [];
  let l = 0, r = 0;
  for (let i = low; i < high; i++) {
    if (r === right.length || (l < left.length && left[l] <= right[r])) merged.push(left[l++]);
    else merged.push(right[r++]);
  }
  return merged;
}

function quicksort(items, low, high) {
  if (low >= high) return;
  const pivot = items[(low + high) >> 1];
  let l = low, r = high;
  while (l <= r) {
    while (items[l] < pivot) l++;
    while (items[r] > pivot) r--;
    if (l <= r) {
      const held = items[l];
      items[l++] = items[r];
      items[r--] = held;
    }
  }
  quicksort(items, low, r);
  quicksort(items, l, high);
}

const numbers = [];
for (let i = 0, seed = 1; i < n; i++) {
  seed = (seed * 16807) % 2147483647;
  numbers.push(seed % 1000000);
}
const sorted = mergeSort(numbers, 0, n);
quicksort(numbers, 0, n - 1);
if (sorted.every((item, i) => item === numbers[i]))
  console.log(`${sorted[0]} ${sorted[n >> 1]} ${sorted[n - 1]}`);
