known = {1: 0}


def steps(value):
    if value in known:
        return known[value]
    count = known[value] = 1 + steps(3 * value + 1 if value % 2 else value // 2)
    return count


groups = {}
for start in range(1, int(input()) + 1):
    groups.setdefault(steps(start), []).append(start)
commonest = max(groups, key=lambda length: len(groups[length]))
print(len(known), commonest, len(groups[commonest]))
