Graph[{1, 2, 3, 4},
  {1 -> 2, 1 <-> 3, DirectedEdge[2, 3], 3 \[DirectedEdge] 4, 4 -> 2}, VertexLabels -> "Name"]
