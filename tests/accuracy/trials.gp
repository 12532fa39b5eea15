# The true and the estimated error of each trial against the accuracy that was asked:
#   NEARBEM_TEST_EFFORT=2 tests/run -V -R '^accuracy$' >trials.log && gnuplot tests/accuracy/trials.gp
set terminal pngcairo size 900,420 font 'sans,11'
set output 'trials.png'
trials = "< sed -n 's/.*asked \\(.*\\), estimated \\(.*\\), true \\(.*\\), .*/\\1 \\2 \\3/p' trials.log"
set multiplot layout 1,2
set logscale xy
set format xy '10^{%T}'
set grid
set key top left reverse Left
set ylabel 'True error'
set yrange [1e-9:1e-1]

set xlabel 'Accuracy asked'
set xrange [4e-7:3e-2]
plot x lc 'gray50' lw 2 title 'as asked', trials using 1:3 pt 7 ps 0.9 lc '#601f5fa8' title 'a trial'

set xlabel 'Estimated error'
set xrange [1e-8:3e-2]
plot x lc 'gray50' lw 2 title 'as estimated', trials using 2:3 pt 7 ps 0.9 lc '#601f5fa8' notitle
unset multiplot
