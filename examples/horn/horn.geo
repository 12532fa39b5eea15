// A quarter of a horn whose mouth is in the baffle z = 0, in millimetres. Only the walls are meshed.
// gmsh -2 horn.geo writes horn.msh.
SetFactory("OpenCASCADE");
Point(1) = {0, 0, -120};
Point(2) = {18, 0, -120};
Point(3) = {30, 0, -30};
Point(4) = {100, 0, 0};
Line(1) = {1, 2};
Bezier(2) = {2, 3, 4};
Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Curve{1}; }
Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Curve{2}; }
Coherence;
Physical Surface("wall", 1) = {2};
Physical Surface("throat", 2) = {1};
Transfinite Curve{Boundary{Surface{2};}} = 4;
Transfinite Surface{2};
Recombine Surface{2};
Mesh.MeshSizeMin = 15;
Mesh.ElementOrder = 3;
