# Draws the tables that paper_experiments writes to the current folder.
set grid
set format y '10^{%T}'

set terminal pngcairo size 1100,400 font 'sans,10'
set output 'remainder.png'
set multiplot layout 1,2 title 'The remainder of 1/R and its estimates'
set logscale y
set xlabel 'z (Q = 32, t = 1)'
plot 'remainder_by_height.txt' using 2:(abs($3)) with lines lc 1 title 'remainder', \
  '' every 3 using 2:(abs($4)) with points pt 4 ps 0.6 lc 1 title 'asymptotic form', \
  '' using 2:5 with lines dt 2 lc 'black' title 'printed E_Q'
set xlabel 'Q (z = 0.1)'
set key bottom left
plot for [i = 0:2] 'remainder_by_order.txt' index i using 1:(abs($3)) with lines lc i + 1 \
    title sprintf('t = %g', 1 - i / 8.), \
  for [i = 0:2] '' index i using 1:(abs($4)) with points pt 4 ps 0.6 lc i + 1 notitle, \
  for [i = 0:2] '' index i using 1:5 with lines dt 2 lc 'black' notitle
unset multiplot

set output 'estimates.png'
set multiplot layout 1,2 title 'Choosing a rule for 10^{-9} at the point (x, 0, 0.2)'
set logscale x 2
set xlabel 'x'
set autoscale xfix
set key top center
set ylabel 'Gauss points'
plot 'estimates.txt' using 1:2 with lines lw 2 title 'printed E_Q', \
  '' using 1:3 with lines lw 2 title 'safe E_Q'
set ylabel 'Relative error in I'
set key top right
plot [][1e-16:1] 'estimates.txt' using 1:4 with lines lw 2 title 'printed E_Q', \
  '' using 1:5 with lines lw 2 title 'safe E_Q', 1e-9 dt 2 lc 'black' title 'tolerance'
unset multiplot

set terminal pngcairo size 1100,1100 font 'sans,9'
set logscale x 10
set logscale y2
set xlabel 'z'
set yrange [1e-16:1]
set y2range [1:1000]
set key outside right center
do for [part = 0:1] {
  set output part == 0 ? 'errors_I.png' : 'errors_dIdz.png'
  set multiplot layout 4,2 title 'Error in '.(part == 0 ? 'I' : 'dI/dz')
  do for [place in 'vertex interior edge outside'] {
    set ylabel place
    unset y2tics
    plot for [i = 0:3] place.'.txt' using 1:(column(2 + 2 * i + part)) with lines lw 2 \
      title sprintf('closed form, 10^{-%d}', 3 * i + 3)
    unset ylabel
    set y2tics
    plot for [i = 0:3] place.'.txt' using 1:(column(10 + 2 * i + part)) with lines lw 2 \
        title sprintf('polar %d x %d', 4 * 2**i, 4 * 2**i), \
      for [i = 0:3] '' using 1:(column(18 + i)) axes x1y2 with lines lc 'gray60' dt i + 1 \
        title sprintf('Q for 10^{-%d}', 3 * i + 3)
  }
  unset multiplot
}
