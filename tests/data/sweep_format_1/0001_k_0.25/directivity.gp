# Run in this folder: gnuplot directivity.gp
set terminal pngcairo size 1200,440 font 'sans,11'
set output 'directivity.png'
set datafile separator ','
top = 120
set multiplot layout 1,3 title 'Far field at 13.648 Hz: level at 1 m, from 80 dB in the centre to 120 dB, in rings of 10 dB'
set polar
set angles degrees
set size square
unset border
unset xtics
unset ytics
unset key
unset raxis
set rrange [0:40]
set rtics 10 format '' scale 0
set grid polar 30 lt 1 lc 'gray80'
set label 1 'y' at graph 1.02,0.5
set label 2 'z' at graph 0.5,1.04 center
plot 'far_field.csv' skip 1 using 2:($1 != 0 ? NaN : $8 < top - 40 ? 0 : $8 - top + 40) with lines lw 2 lc '#1f5fa8'
set label 1 'x' at graph 1.02,0.5
set label 2 'z' at graph 0.5,1.04 center
plot 'far_field.csv' skip 1 using 2:($1 != 1 ? NaN : $8 < top - 40 ? 0 : $8 - top + 40) with lines lw 2 lc '#1f5fa8'
set label 1 'x' at graph 1.02,0.5
set label 2 'y' at graph 0.5,1.04 center
plot 'far_field.csv' skip 1 using 2:($1 != 2 ? NaN : $8 < top - 40 ? 0 : $8 - top + 40) with lines lw 2 lc '#1f5fa8'
unset multiplot
