// A bookshelf cabinet with a flat woofer, in millimetres. The baffle is at x = 0 and faces +x.
// gmsh -2 cabinet.geo writes cabinet.msh.
SetFactory("OpenCASCADE");
Box(1) = {-240, -100, -160, 240, 200, 320};
Disk(100) = {0, 0, 0, 65};
Rotate {{0, 1, 0}, {0, 0, 0}, Pi / 2} { Surface{100}; }
Translate {0, 0, -50} { Surface{100}; }
BooleanFragments { Volume{1}; Delete; }{ Surface{100}; Delete; }
woofer() = Surface In BoundingBox {-1, -66, -116, 1, 66, 16};
walls() = Surface{:};
walls() -= woofer();
Physical Surface("cabinet", 1) = {walls()};
Physical Surface("woofer", 2) = {woofer()};
Mesh.MeshSizeMax = 22;
MeshSize { PointsOf { Surface{woofer()}; } } = 12;
