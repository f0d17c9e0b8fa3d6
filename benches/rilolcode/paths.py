from heapq import heappop, heappush


def total_distance(graph, source):
    best = [None] * len(graph)
    best[source] = total = 0
    heap = [(0, source)]
    while heap:
        distance, node = heappop(heap)
        if distance > best[node]:
            continue
        total += distance
        for neighbour, length in graph[node]:
            cost = distance + length
            if best[neighbour] is None or cost < best[neighbour]:
                best[neighbour] = cost
                heappush(heap, (cost, neighbour))
    return total


n = int(input())
roads, seed = [], 1
for _ in range(n):
    edges = []
    for _ in range(5):
        seed = seed * 16807 % 2147483647
        edges.append((seed % n, 1 + seed % 97))
    roads.append(edges)
for source in range(20):
    print(total_distance(roads, source))
