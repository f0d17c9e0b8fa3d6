from math import floor


class Constant:
    def __init__(self, value):
        self.value = value

    def at(self, x):
        return self.value


class Variable:
    def at(self, x):
        return x


class Sum:
    def __init__(self, left, right):
        self.left, self.right = left, right

    def at(self, x):
        return self.left.at(x) + self.right.at(x)


class Product:
    def __init__(self, left, right):
        self.left, self.right = left, right

    def at(self, x):
        return self.left.at(x) * self.right.at(x)


def build(depth, label):
    if depth == 0:
        return Variable() if label % 3 == 0 else Constant(label % 7 / 9)
    left, right = build(depth - 1, 2 * label), build(depth - 1, 2 * label + 1)
    return Sum(left, right) if label % 5 < 3 else Product(left, right)


n = int(input())
formula = build(7, 1)
area = 0.0
for i in range(1, n + 1):
    area += formula.at(i / n) / n
print(floor(area * 1000000))
