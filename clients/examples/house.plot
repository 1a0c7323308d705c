# The text protocol: plotctl plot house.plot
open page=100x100 name="A house"

pen 1 #000000 0.5 label=walls
move 20 85
draw 20 50
draw 45 25
draw 70 50
draw 70 85
close

move 38 85          # a door with a round top
arcto 45 68 7 180 180
draw 52 85

pen 2 #e07b00 label=sun
circle 92 10 14     # partly off the page, and clipped there
