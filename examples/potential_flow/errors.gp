# potential_flow > errors.txt && gnuplot errors.gp
set terminal pngcairo size 720,400 font 'sans,11'
set output 'potential_flow.png'
set logscale xy
set format xy '10^{%T}'
set xlabel 'Height above the unit sphere'
set ylabel 'Relative error of the potential'
set grid
set key center left
array error[8]
do for [rules in 'step-34 nearbem'] {
  row = system("grep '^".rules." *Q2' errors.txt")
  do for [i = 1:8] { error[i] = real(word(row, 5 + i)) }
  eval 'set table $'.(rules eq 'nearbem' ? 'ours' : 'fixed')
  plot error using (10.**-$1):2 with table
  unset table
}
plot $fixed with linespoints lw 2 pt 7 title "step-34's rules", \
  $ours with linespoints lw 2 pt 7 title 'nearbem'
