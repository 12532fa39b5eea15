$ A prism with sides 3, 4 and 5, and 2 high, in each kind of field.
SOL 103
CEND
TITLE = cells, cards and comments
BEGIN BULK
$HMNAME PROP                   7"ends" 4
$ Femap with NX Nastran Property 8 : sides
CORD2R  5       0       0.      0.      2.      0.      0.      3.      +A
+A      0.      1.      2.
CORD2C,6,5,0.,0.,0.,0.,0.,1.
,1.,0.,0.
GRID    1               0.      0.      0.
GRID*   2                               3.00000000000000.0              *G2
*G2     0.0
GRID,3,,,.4+1
GRID	14	5
GRID    15      5       0.0000+0-.300+010.000000
grid    16      6       40.-1   0.      0.
CTRIA3  1       7       1       3       2
CTRIA3  2       7       14      15      16      $ the top
CQUAD4  3       8       1       2       15      14      0.
CQUAD8,4,8,2,3,16,15
CQUAD4* 5               8               3               1
*       14              16
CBAR    9       1       1       2       0.      1.      0.
ENDDATA
