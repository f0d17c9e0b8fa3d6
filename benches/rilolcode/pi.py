import sys


def arccot(x, unit):
    total = power = unit // x
    divisor = 1
    while power:
        power //= x * x
        divisor += 2
        if divisor % 4 == 1:
            total += power // divisor
        else:
            total -= power // divisor
    return total


sys.set_int_max_str_digits(0)
one = 10 ** (int(input()) + 10)
print(4 * (4 * arccot(5, one) - arccot(239, one)) // 10**11)
