from functools import reduce

numbers = list(range(1, 1001))
changes = [lambda x: x * x, lambda x: 3 * x + 1, lambda x: x // 2]
checksum = 0
for turn in range(1, int(input()) + 1):
    odd = filter(lambda x: x % 2 == 1, map(changes[turn % 3], numbers))
    checksum = reduce(lambda total, x: (total * 31 + x) % 1000003, odd, checksum)
print(checksum)
