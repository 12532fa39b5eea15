# tests/benchmarks/run accuracy && gnuplot tests/benchmarks/accuracy.gp
set terminal pngcairo size 760,440 font 'sans,11'
set output 'docs/images/error_against_time.png'
set logscale xy
set format y '10^{%T}'
set xlabel 'Time of the whole run on one thread (10^6 U)'
set ylabel 'Relative error against the exact series'
set key bottom right
set grid
runs(name) = "< awk -F'[:,]' '/\"name\"/ { on = /accuracy.".name."/ } on && /\"U\"/ { time = $2 } " \
  ."on && /\"error\"/ { print time / 1e6, $2 }' build/benchmarks.json"
plot runs('rigid.collocation') with linespoints lw 2 pt 7 lc 1 title 'collocation, rigid', \
  runs('rigid.galerkin') with linespoints lw 2 pt 5 lc 2 title 'Galerkin, rigid', \
  runs('soft.collocation') with linespoints dt 2 pt 6 lc 1 title 'collocation, soft', \
  runs('soft.galerkin') with linespoints dt 2 pt 4 lc 2 title 'Galerkin, soft', \
  runs('rigid.adaptive') with linespoints lw 2 pt 9 lc 7 title 'adaptive, rigid', \
  runs('soft.adaptive') with linespoints dt 2 pt 8 lc 7 title 'adaptive, soft'
