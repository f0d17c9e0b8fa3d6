import sys


def product(low, high):
    if low == high:
        return low
    middle = (low + high) // 2
    return product(low, middle) * product(middle + 1, high)


sys.set_int_max_str_digits(0)
print(product(1, int(input())))
