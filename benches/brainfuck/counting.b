Nested counting loops whose innermost ones only clear or copy or multiply
The input byte is the number of rounds; each round prints a checksum as two letters
Cells: rounds; three counters; x y sum; scratch

Read the rounds
,[-

Three loops of 240 and 240 and 12 turns
>>>>>>>+++++++++++++++[-<<<<<<++++++++++++++++>>>>>>]<<<<<<[->>>>>>+++++++++++++++[-<<<<<+++++++
+++++++++>>>>>]<<<<<[->++++++++++++[-

Copy the innermost counter to x; then add three times x to y
>[-]<[->+>>>+<<<<]>>>>[-<<<<+>>>>]<<<[->+++>>+<<<]>>>[-<<<+>>>]

Add y to the sum and leave it at 5
<<[->+<]+++++<<]

Stir in the outer counters
<[->>>>+>+<<<<<]>>>>>[-<<<<<+>>>>>]<<<<<<<[->>>>>+>>+<<<<<<<]>>>>>>>[-<<<<<<<+>>>>>>>]<<<<<]>>>>
[->+++++<]>[-<+>]<<<<<<[->>>>>+>+<<<<<<]>>>>>>[-<<<<<<+>>>>>>]<<<<<<]

Print the sum
>>>>>[->>+<+<]>[-<+>]>>>>++++++++++++++++<<<[->>+>->+<[>-]>[-<++++++++++++++++<----------------<
+>>>>]<<<<<]>>>[-]++++++++[-<<++++++++++++>>]<<+.[-]>>++++++++[-<++++++++++++>]<+.[-]<<<<<<<<<<]
>>>>>>>++++++++++.
