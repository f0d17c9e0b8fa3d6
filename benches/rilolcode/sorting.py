def merge_sort(items, low, high):
    if high - low == 1:
        return [items[low]]
    middle = (low + high) // 2
    left, right = merge_sort(items, low, middle), merge_sort(items, middle, high)
    merged = []
    l = r = 0
    for _ in range(high - low):
        if r == len(right) or l < len(left) and left[l] <= right[r]:
            merged.append(left[l])
            l += 1
        else:
            merged.append(right[r])
            r += 1
    return merged


def quicksort(items, low, high):
    if low >= high:
        return
    pivot = items[(low + high) // 2]
    l, r = low, high
    while l <= r:
        while items[l] < pivot:
            l += 1
        while items[r] > pivot:
            r -= 1
        if l <= r:
            items[l], items[r] = items[r], items[l]
            l += 1
            r -= 1
    quicksort(items, low, r)
    quicksort(items, l, high)


n = int(input())
numbers, seed = [], 1
for _ in range(n):
    seed = seed * 16807 % 2147483647
    numbers.append(seed % 1000000)
ordered = merge_sort(numbers, 0, n)
quicksort(numbers, 0, n - 1)
if ordered == numbers:
    print(ordered[0], ordered[n // 2], ordered[-1])
