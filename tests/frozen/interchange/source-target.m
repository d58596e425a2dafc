s = [1 1 2 3 3 4];
t = [2:3 3 1 ...
 4 2];
G = digraph(s, t);
plot(G)
