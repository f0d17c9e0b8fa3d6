n = int(input())
columns, rising, falling = [False] * n, [False] * (2 * n), [False] * (2 * n)
solutions = 0


def place(row):
    global solutions
    if row == n:
        solutions += 1
        return
    for column in range(n):
        up, down = row + column, row - column + n
        if columns[column] or rising[up] or falling[down]:
            continue
        columns[column] = rising[up] = falling[down] = True
        place(row + 1)
        columns[column] = rising[up] = falling[down] = False


place(0)
print(solutions)
