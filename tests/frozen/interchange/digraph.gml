Creator "a graph editor"
graph
[
  directed 1
  node [ id 0 label "1" ]
  node [ id 1 label "2" ]
  node [ id 2 label "3" ]
  node [ id 3 label "4" ]
  edge [ source 0 target 1 ]
  edge [ source 0 target 1 value 2.5 ]
  edge [ source 0 target 2 directed 0 ]
  edge [ source 1 target 2 ]
  edge [ source 2 target 3 ]
  edge [ source 3 target 1 ]
]
