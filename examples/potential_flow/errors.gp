# potential_flow > errors.txt && gnuplot errors.gp
set terminal pngcairo size 720,420 font 'sans,11'
set output 'errors.png'
set logscale xy
set format xy '10^{%T}'
set xlabel 'Height above the unit sphere'
set ylabel 'Largest relative error of the potential'
set grid
set key center left
error(rules, i) = real(word(system("grep '^".rules."' errors.txt"), 3 + i))
plot for [rules in 'step-34 nearbem'] [i = 1:8:1] '+' using (10.**-i):(error(rules, int(i))) \
  with linespoints lw 2 pt 7 title rules
