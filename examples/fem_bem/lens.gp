# fem_bem --lens lens.txt && gnuplot lens.gp
set terminal pngcairo size 1100,380 font 'sans,11'
set output 'lens.png'
set multiplot layout 1,2
set size ratio -1
set autoscale fix
set xlabel 'z'
set ylabel 'x'
unset key
set object 1 circle at 0,0 size 1 front fs empty border lc 'black'
set title 'Pressure, real part'
set palette defined (0 '#2166ac', 1 'white', 2 '#b2182b')
set cbrange [-3:3]
plot 'lens.txt' using 1:2:3 with image
set title 'Amplitude'
set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')
set cbrange [0:*]
plot 'lens.txt' using 1:2:4 with image
unset multiplot
