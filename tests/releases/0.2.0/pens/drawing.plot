# The pens take turns and one line is doubled, so that optimising has work to do.
pen 1 #000000 0.5 label=hatching
fill begin spacing=1
move 10 10
draw 40 10
draw 40 40
draw 10 40
move 20 20
draw 30 20
draw 30 30
draw 20 30
fill end
pen 2 #ff0000 label=twice
move 50 10
draw 90 10
pen 3 #0000ff label=first
move 50 30
draw 70 30
circle 70 55 10
move 90 30
draw 70 30
move 50 30
draw 70 30
pen 1
fill begin spacing=2 zigzag=off
move 10 50
draw 40 50
draw 40 70
draw 10 70
fill end
pen 2
move 90 20
draw 50 20
