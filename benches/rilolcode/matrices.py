from math import floor


def make(size, shift):
    return [[(i * k + shift) % 17 / 8.5 - 0.9 for k in range(size)] for i in range(size)]


def multiply(a, b):
    size = len(a)
    product = []
    for i in range(size):
        row = [0.0] * size
        for column in range(size):
            total = 0.0
            for k in range(size):
                total += a[i][k] * b[k][column]
            row[column] = total
        product.append(row)
    return product


n = int(input())
result = multiply(multiply(make(n, 1), make(n, 2)), make(n, 3))
trace = 0.0
for i in range(n):
    trace += result[i][i]
print(floor(trace * 1000))
