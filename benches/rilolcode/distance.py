def strand(length, seed):
    letters = ""
    for _ in range(length):
        seed = seed * 16807 % 2147483647
        letters += "acgt"[seed % 4]
    return letters


def distance(a, b):
    previous = list(range(len(b) + 1))
    for i in range(1, len(a) + 1):
        current = [i] * (len(b) + 1)
        for k in range(1, len(b) + 1):
            replace = previous[k - 1] + (a[i - 1] != b[k - 1])
            current[k] = min(replace, previous[k] + 1, current[k - 1] + 1)
        previous = current
    return previous[-1]


n = int(input())
print(distance(strand(n, 1), strand(n, 2024)))
