// A slice of five tapes, 4 mm wide and 0.1 mm apart, named tape1 to tape5 from below.
//   gmsh -3 tape_stack.geo
tapes = 5;
width = 4;
across = 48;
Include "tape.geo";
