local n, d = io.read("*n"), {}
for i = 0, n - 1 do
  d[i] = {}
  for j = 0, n - 1 do d[i][j] = 1e18 end
  d[i][i] = 0
  d[i][(i * 7 + 1) % n] = i % 13 + 1
  d[i][(i + 1) % n] = i % 29 + 1
end
for k = 0, n - 1 do
  for i = 0, n - 1 do
    for j = 0, n - 1 do
      if d[i][k] + d[k][j] < d[i][j] then d[i][j] = d[i][k] + d[k][j] end
    end
  end
end
print(d[3][2])
