// A horizontal tank with round ends, 3 m long and 1.2 m across, 0.4 m above the ground z = 0.
// gmsh -2 tank.geo writes tank.msh.
SetFactory("OpenCASCADE");
Cylinder(1) = {0, -0.9, 1, 0, 1.8, 0, 0.6};
Sphere(2) = {0, 0, 0, 0.6, 0, Pi / 2};
Rotate {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Volume{2}; }
Translate {0, -0.9, 1} { Volume{2}; }
Symmetry {0, 1, 0, 0} { Duplicata { Volume{2}; } }
BooleanUnion { Volume{1}; Delete; }{ Volume{2, 3}; Delete; }
Physical Surface("tank", 1) = Surface{:};
Mesh.MeshSizeMax = 0.26;
Mesh.ElementOrder = 2;
