syllables = ["ka", "lo", "mi", "ra", "tu", "ne", "ol", "ak", "s", "ee"]
seed = 1


def draw(limit):
    global seed
    seed = seed * 16807 % 2147483647
    return seed % limit


def main(n):
    palindromes = vowels = 0
    for number in range(1, n + 1):
        line = ""
        for _ in range(8):
            for _ in range(1 + draw(4)):
                line += syllables[draw(10)]
            line += " "
        titled = []
        for word in line.strip().split(" "):
            if word == word[::-1]:
                palindromes += 1
            titled.append(word[0].upper() + word[1:])
        title = " ".join(titled)
        for letter in title:
            if letter in "aeiou":
                vowels += 1
        if number % 1000 == 0:
            print(f"{number}: {title}")
    print(f"{palindromes} palindromes, {vowels} vowels")


main(int(input()))
